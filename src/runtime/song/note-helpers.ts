// Burgerlib's notes, which run from 0 to 95 with middle C at 48.
import { AMIGA_RATE } from '../../formats/song.js';
import { clamp } from './clamp.js';
import { inRange, wholeInRange } from './options.js';
import { TUNINGS } from './player/tuning.js';

const LAST = 95;
/** Burgerlib's note 0 is our note 13. */
const OFFSET = 13;

export function addNoteSaturate(note: number, offset: number): number {
  return clamp(note + offset, 0, LAST);
}

export function getNotePeriod(note: number, c2Speed = AMIGA_RATE): number {
  return -TUNINGS.periods.pitchOf(
    wholeInRange('note', note, 0, LAST) + OFFSET,
    0,
    inRange('c2Speed', c2Speed, 1, 1 << 24),
  );
}
