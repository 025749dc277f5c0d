// A pitch is a whole number in its tracker's own unit, so that slides round as they did there. It always rises with
// the frequency: trackers that count in periods have them negated. 0 is no pitch.
import { AMIGA_RATE, FIRST_AMIGA_NOTE, MIDDLE_C, type Song } from '../../../formats/song.js';
import type { Rules } from '../../../formats/song-rules.js';
import { clamp } from '../clamp.js';

/** Linear slides count in these parts of an octave. */
export const OCTAVE_STEPS = 768;
export const SEMITONE_STEPS = OCTAVE_STEPS / 12;
/** Frequencies count in sixteenths of a hertz. */
export const HERTZ = 16;
/** The master speed and pitch at which a song plays as written. */
export const NORMAL = 80;

const PAL_CLOCK = 3_546_895 * 4;
const MIDDLE_C_PERIOD = 1712;
const PC_CLOCK = AMIGA_RATE * MIDDLE_C_PERIOD;
const XM_MIDDLE_C_PERIOD = 6 * OCTAVE_STEPS;
const XM_FIRST_NOTE = 13;
const MAX_HERTZ = 1 << 24;
const OCTAVE_PERIODS = [1712, 1616, 1524, 1440, 1356, 1280, 1208, 1140, 1076, 1016, 960, 907];

type Tables = Pick<Song, 'periods' | 'finePeriods'>;

export interface Tuning {
  pitchOf(note: number, finetune: number, rate: number, tables: Tables): number;
  /** Raises a pitch, or lowers it by a negative amount. Gives 0 if it runs off the top. */
  slide(pitch: number, amount: number): number;
  /** In HERTZ. */
  frequency(pitch: number, rate: number): number;
}

const octaveOf = (note: number): number => ((note - 1) / 12) | 0;
const basePeriod = (note: number): number => OCTAVE_PERIODS[(note - 1) % 12] << 5;
const finePeriod = ({ finePeriods }: Tables, note: number, eighths: number): number =>
  finePeriods[clamp(((note - 1) % 12) * 8 + 8 + eighths, 0, finePeriods.length - 1)];

const shortenPeriod = (pitch: number, amount: number): number => Math.min(pitch + amount, -1);
const divide = (clock: number, pitch: number): number => Math.floor((clock * HERTZ) / -pitch);

/** Scream Tracker's period. */
export function periodOf(note: number, rate: number): number {
  return Math.floor((AMIGA_RATE * basePeriod(note)) / (rate * 2 ** octaveOf(note))) || 1;
}

function hertzOf(note: number, _finetune: number, rate: number): number {
  return clamp(Math.floor(rate * 2 ** ((note - MIDDLE_C) / 12)), 1, MAX_HERTZ);
}

/** A large slide ignores its two lowest bits, and even the smallest moves the pitch. */
function slideByRatio(pitch: number, amount: number): number {
  const steps = Math.abs(amount) < 16 ? amount : Math.trunc(amount / 4) * 4;
  const size = Math.round(Math.abs(pitch) * 2 ** ((pitch > 0 ? steps : -steps) / OCTAVE_STEPS));
  const moved = size === Math.abs(pitch) ? Math.abs(pitch + Math.sign(amount)) : size;
  return Math.sign(pitch) * clamp(moved, 1, MAX_HERTZ);
}

export const TUNINGS: Record<Rules['tuning'], Tuning> = {
  paula: {
    pitchOf(note, finetune, _, tables): number {
      const listed = finetune >> 4 === 0 ? tables.periods[note - FIRST_AMIGA_NOTE] : 0;
      return -(listed * 4 || (finePeriod(tables, note, finetune >> 4) << 6) >> octaveOf(note));
    },
    slide: shortenPeriod,
    frequency: (pitch) => divide(PAL_CLOCK, pitch),
  },
  periods: {
    pitchOf: (note, _, rate) => -periodOf(note, rate),
    slide: (pitch, amount) => Math.min(pitch + amount, 0),
    frequency: (pitch) => divide(PC_CLOCK, pitch),
  },
  periodsLinear: {
    pitchOf: (note) => -(basePeriod(note) >> octaveOf(note)),
    slide: slideByRatio,
    frequency: (pitch, rate) => divide(rate * MIDDLE_C_PERIOD, pitch),
  },
  xmAmiga: {
    pitchOf(note, finetune, _, tables): number {
      const key = Math.max(note, XM_FIRST_NOTE);
      const eighths = Math.trunc(finetune / 16);
      const weight = Math.abs(finetune) & 15;
      const period =
        finePeriod(tables, key, eighths) * (16 - weight) +
        finePeriod(tables, key, eighths + (finetune < 0 ? -1 : 1)) * weight;
      return -((period << 2) >> octaveOf(key));
    },
    slide: shortenPeriod,
    frequency: (pitch) => divide(PC_CLOCK, -(-pitch & 0xffff || 1)),
  },
  xmLinear: {
    pitchOf: (note, finetune) =>
      Math.min(
        (Math.max(note, XM_FIRST_NOTE) - MIDDLE_C) * SEMITONE_STEPS + Math.trunc(finetune / 2) - XM_MIDDLE_C_PERIOD,
        -1,
      ),
    slide: shortenPeriod,
    frequency(pitch): number {
      // FastTracker's 16-bit period and 5-bit shift wrap around far below the lowest note.
      const period = -pitch & 0xffff;
      const shift = (14 - Math.floor(((13 * OCTAVE_STEPS - 1 - period) >>> 0) / OCTAVE_STEPS)) & 31;
      return Math.floor(AMIGA_RATE * HERTZ * 2 ** (8 - shift - (period % OCTAVE_STEPS) / OCTAVE_STEPS));
    },
  },
  hertzLinear: { pitchOf: hertzOf, slide: slideByRatio, frequency: (pitch) => pitch * HERTZ },
  hertzAmiga: {
    pitchOf: hertzOf,
    slide(pitch, amount): number {
      const divisor = PC_CLOCK - pitch * amount;
      return divisor > 0 ? clamp(Math.floor((PC_CLOCK * pitch) / divisor), 1, MAX_HERTZ) : 0;
    },
    frequency: (pitch) => pitch * HERTZ,
  },
};
