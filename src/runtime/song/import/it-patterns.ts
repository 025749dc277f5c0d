import {
  type Cell,
  type Effect,
  emptyCell,
  LAST_NOTE,
  MAX_ROWS,
  NOTE_CUT,
  NOTE_FADE,
  type Pattern,
} from '../../../formats/song.js';
import { blankPattern, USUAL_ROWS } from './blanks.js';
import { setColumn, setLetterEffect } from './commands.js';
import type { ModuleFile } from './module-file.js';

export const CHANNEL_SLOTS = 64;
const HEADER_SIZE = 8;
const HAS_MASK = 0x80;
const NEW = { note: 1, instrument: 2, volume: 4, effect: 8 };
/** The mask's high nibble asks for the same fields as last time. */
const REPEAT_SHIFT = 4;
const PORTA_SPEEDS = [0, 1, 4, 8, 16, 32, 64, 96, 128, 255];

/** The volume column's ranges, from the top: the first value, the effect, and what each step is worth. */
const COLUMN_RANGES: [first: number, effect: Effect, scale?: number][] = [
  [213, 'none'],
  [203, 'vibrato'],
  [193, 'tonePorta'],
  [128, 'columnPan'],
  [125, 'none'],
  [115, 'columnPortaUp', 4],
  [105, 'columnPortaDown', 4],
  [95, 'volumeDown'],
  [85, 'volumeUp'],
  [75, 'fineVolumeDown'],
  [65, 'fineVolumeUp'],
  [0, 'columnVolume'],
];

interface PlacedCell {
  row: number;
  channel: number;
  cell: Cell;
}

/** An IT file does not say how many channels it has; its patterns show that. */
export function readItPatterns(
  file: ModuleFile,
  offsets: number[],
): { patterns: Pattern[]; channels: number; end: number } {
  let channels = 1;
  let end = 0;
  const unpacked = offsets.map((at, index) => {
    const empty = { rows: USUAL_ROWS, placed: [] };
    if (at === 0 || file.lacks(at + HEADER_SIZE, 'patterns')) return empty;
    const [size, rows] = [file.u16(at), file.u16(at + 2)];
    if (rows < 1 || rows > MAX_ROWS) {
      file.warn(`pattern ${index} claims ${rows} rows; it is left empty`);
      return empty;
    }
    file.lacks(at + HEADER_SIZE + size, 'patterns');
    file.reserveCells(Math.min(size, file.size - at));
    end = Math.max(end, at + HEADER_SIZE + size);

    const placed = unpack(file.range(at + HEADER_SIZE, size), rows);
    for (const { channel } of placed) channels = Math.max(channels, channel + 1);
    return { rows, placed };
  });
  const patterns = unpacked.map(({ rows, placed }) => {
    const pattern = blankPattern(file, rows, channels);
    for (const { row, channel, cell } of placed) pattern.cells[row * channels + channel] = cell;
    return pattern;
  });
  return { patterns, channels, end };
}

function unpack(data: Uint8Array, rows: number): PlacedCell[] {
  const placed: PlacedCell[] = [];
  const masks = new Uint8Array(HAS_MASK);
  const lastCells: Cell[] = [];
  let at = 0;
  const next = (): number => data[at++] ?? 0;
  for (let row = 0; row < rows && at < data.length; ) {
    const head = next();
    if (head === 0) {
      row++;
      continue;
    }
    const channel = Math.max((head & ~HAS_MASK) - 1, 0);
    if (head & HAS_MASK) masks[channel] = next();
    const mask = masks[channel];
    lastCells[channel] ??= emptyCell();
    const last = lastCells[channel];
    if (mask & NEW.note) last.note = noteOf(next());
    if (mask & NEW.instrument) last.instrument = next();
    if (mask & NEW.volume) setVolume(last, next());
    if (mask & NEW.effect) setLetterEffect(last, next(), next());
    if (mask) placed.push({ row, channel, cell: pickFields(last, mask | (mask >> REPEAT_SHIFT)) });
  }
  return placed;
}

function pickFields(from: Cell, mask: number): Cell {
  const cell = emptyCell();
  if (mask & NEW.note) cell.note = from.note;
  if (mask & NEW.instrument) cell.instrument = from.instrument;
  if (mask & NEW.volume) setColumn(cell, from.column, from.columnParam);
  if (mask & NEW.effect) Object.assign(cell, { effect: from.effect, param: from.param });
  return cell;
}

function noteOf(byte: number): number {
  if (byte < LAST_NOTE) return byte + 1;
  return byte >= NOTE_CUT ? byte : byte === 0xfd ? 0 : NOTE_FADE;
}

function setVolume(cell: Cell, byte: number): void {
  const [first, effect, scale = 1] = COLUMN_RANGES.find(([lowest]) => byte >= lowest) ?? [0, 'none'];
  setColumn(cell, effect, effect === 'tonePorta' ? PORTA_SPEEDS[byte - first] : (byte - first) * scale);
}
