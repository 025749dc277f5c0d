import { type Cell, type Effect, emptyCell, MAX_ROWS, NOTE_OFF, type Pattern } from '../../../formats/song.js';
import { blankPattern, USUAL_ROWS } from './blanks.js';
import { setColumn, setDigitEffect, setEffect } from './commands.js';
import { listOf, type ModuleFile } from './module-file.js';

const PACKED = 0x80;
const KEY_OFF = 97;
/** XM's first note is our thirteenth. */
export const NOTE_OFFSET = 12;

/** From 0x60 on, by the high nibble. */
// biome-ignore format: five to a line
const COLUMN_EFFECTS: Effect[] = [
  'volumeDown', 'volumeUp', 'fineVolumeDown', 'fineVolumeUp', 'vibratoSpeed',
  'vibrato', 'columnPan', 'panLeft', 'panRight', 'tonePorta',
];
/** The others in that column do nothing with a parameter of 0. */
const ZERO_COUNTS: Effect[] = ['vibrato', 'columnPan', 'panLeft', 'tonePorta'];

/** The effects past F, whose numbers are their letters in base 36. */
const LETTER_EFFECTS: Record<string, Effect> = {
  g: 'globalVolume',
  h: 'globalVolumeSlide',
  k: 'keyOff',
  l: 'envelopePosition',
  p: 'panSlide',
  r: 'retrigger',
  t: 'tremor',
  y: 'panbrello',
  z: 'macro',
  10: 'smoothMacro',
};
/** Xxy, by x. Those past 2 are ModPlug's. */
const X_EFFECTS: Record<number, Effect> = {
  1: 'extraFinePortaUp',
  2: 'extraFinePortaDown',
  5: 'panbrelloWaveform',
  6: 'tickDelay',
  9: 'soundControl',
  10: 'highOffset',
};

export interface XmLayout {
  version: number;
  channels: number;
  patternCount: number;
}

export function readXmPatterns(
  file: ModuleFile,
  start: number,
  { version, channels, patternCount }: XmLayout,
): { patterns: Pattern[]; end: number } {
  const hasByteRows = version === 0x102;
  let end = start;
  const patterns = listOf(patternCount, (index) => {
    const at = end;
    const rows = hasByteRows ? file.u8(at + 5) + 1 : Math.min(file.u16(at + 5), MAX_ROWS) || USUAL_ROWS;
    const size = file.u16(at + (hasByteRows ? 6 : 7));
    end = at + file.u32(at) + size;
    file.need(Math.max(end, at + 8), 'patterns');
    const pattern = blankPattern(file, rows, channels);
    if (size > 0 && !unpack(file.range(end - size, size), pattern))
      file.warn(`pattern ${index} has less data than its rows need; the rest of it is empty`);
    return pattern;
  });
  return { patterns, end };
}

/** Tells whether there was data for every cell. */
function unpack(data: Uint8Array, { cells }: Pattern): boolean {
  let at = 0;
  let index = 0;
  for (; index < cells.length && at < data.length; index++) {
    const mask = data[at] & PACKED ? data[at++] : 0xff;
    if (mask === PACKED) continue;
    const [note, instrument, volume, command, param] = listOf(5, (field) =>
      mask & (1 << field) ? (data[at++] ?? 0) : 0,
    );
    const cell = emptyCell();
    cell.note = note === KEY_OFF ? NOTE_OFF : note > 0 && note < KEY_OFF ? note + NOTE_OFFSET : 0;
    cell.instrument = instrument === 0xff ? 0 : instrument;
    setVolume(cell, volume);
    setCommand(cell, command, param);
    reconcileColumns(cell);
    cells[index] = cell;
  }
  return index === cells.length;
}

function setVolume(cell: Cell, byte: number): void {
  if (byte >= 0x10 && byte <= 0x50) setColumn(cell, 'columnVolume', byte - 0x10);
  if (byte < 0x60) return;
  const effect = COLUMN_EFFECTS[(byte >> 4) - 6];
  const scale = effect === 'columnPan' ? 4 : effect === 'tonePorta' ? 16 : 1;
  if (byte & 15 || ZERO_COUNTS.includes(effect)) setColumn(cell, effect, (byte & 15) * scale);
}

function setCommand(cell: Cell, command: number, param: number): void {
  const letter = command.toString(36);
  if (command < 16) setDigitEffect(cell, command, param);
  else if (letter === 'x') setEffect(cell, X_EFFECTS[param >> 4] ?? 'none', param & 15);
  else setEffect(cell, LETTER_EFFECTS[letter] ?? 'none', letter === 'g' ? Math.min(param, 64) : param);
  if (cell.effect === 'invertLoop') cell.effect = 'selectMacro';
}

/** Where FastTracker's two columns get in each other's way. */
function reconcileColumns(cell: Cell): void {
  const isDelayed = cell.effect === 'delay' && cell.param > 0;
  if (cell.column === 'columnPan' && isDelayed && cell.note === NOTE_OFF) setColumn(cell, 'none', 0);
  if (cell.column !== 'tonePorta') return;
  if (isDelayed) cell.columnParam = 0;
  if (cell.effect === 'offset') setEffect(cell, 'none', 0);
  if (cell.effect !== 'tonePorta') return;
  // The effect then repeats the volume column's slide, whatever its own parameter.
  cell.param = cell.columnParam;
}
