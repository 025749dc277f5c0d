// The two families of effect commands: the digits of MOD and XM, and the letters of S3M and IT.
import type { Cell, Effect } from '../../../formats/song.js';

const FIRST_TEMPO = 0x20;
const SURROUND_PAN = 0xa4;
const SURROUND_ON = 1;

// biome-ignore format: four to a line
const DIGIT_EFFECTS: Effect[] = [
  'arpeggio', 'portaUp', 'portaDown', 'tonePorta',
  'vibrato', 'tonePortaVolume', 'vibratoVolume', 'tremolo',
  'pan', 'offset', 'volumeSlide', 'jump',
  'volume', 'break', 'special', 'speed',
];

/** Exy. The Amiga's low-pass filter, E0x, is not played. */
// biome-ignore format: four to a line
const EXTENDED_EFFECTS: Effect[] = [
  'none', 'finePortaUp', 'finePortaDown', 'glissando',
  'vibratoWaveform', 'finetune', 'loop', 'tremoloWaveform',
  'coarsePan', 'retriggerEvery', 'fineVolumeUp', 'fineVolumeDown',
  'cut', 'delay', 'rowDelay', 'invertLoop',
];

// biome-ignore format: five to a line, from A
const LETTER_EFFECTS: Effect[] = [
  'speed', 'jump', 'break', 'volumeSlide', 'portaDown',
  'portaUp', 'tonePorta', 'vibrato', 'tremor', 'arpeggio',
  'vibratoVolume', 'tonePortaVolume', 'channelVolume', 'channelVolumeSlide', 'offset',
  'panSlide', 'retrigger', 'tremolo', 'special', 'tempoOrSlide',
  'fineVibrato', 'globalVolume', 'globalVolumeSlide', 'pan', 'panbrello',
  'macro', 'none', 'smoothMacro',
];

export function setEffect(cell: Cell, effect: Effect, param: number): void {
  cell.effect = effect;
  cell.param = effect === 'none' ? 0 : param;
}

export function setColumn(cell: Cell, effect: Effect, param: number): void {
  cell.column = effect;
  cell.columnParam = effect === 'none' ? 0 : param;
}

export function setDigitEffect(cell: Cell, digit: number, param: number): void {
  const effect = DIGIT_EFFECTS[digit];
  if (effect === 'special') setEffect(cell, EXTENDED_EFFECTS[param >> 4], param & 15);
  else if (effect === 'break') setEffect(cell, effect, fromDecimal(param));
  else if (effect === 'speed' && param >= FIRST_TEMPO) setEffect(cell, 'tempo', param);
  else setEffect(cell, effect === 'arpeggio' && param === 0 ? 'none' : effect, param);
}

/** A is 1. */
export function setLetterEffect(cell: Cell, letter: number, param: number): void {
  setEffect(cell, LETTER_EFFECTS[letter - 1] ?? 'none', param);
}

/** A break's row is typed as two decimal digits. */
export function fromDecimal(param: number): number {
  return (param >> 4) * 10 + (param & 15);
}

/** Converts a pan effect that runs from 0 to 128 and has a code for surround. */
export function widenPan(cell: Cell): void {
  if (cell.param === SURROUND_PAN) setEffect(cell, 'soundControl', SURROUND_ON);
  else cell.param = Math.min(cell.param * 2, 0xff);
}
