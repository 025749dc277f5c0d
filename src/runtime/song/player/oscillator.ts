import { WAVEFORMS, type Waveform } from '../../../formats/song.js';

/** A cycle has this many phases. */
export const CYCLE = 256;
const KEEPS_PHASE = 4;

/** The same numbers on every run, so that a song always sounds the same. */
export class Random {
  #state = 1;

  /** A whole number from -64 to 63. */
  next(): number {
    this.#state = (Math.imul(this.#state, 25173) + 13849) & 0xffff;
    return (this.#state >> 9) - 64;
  }
}

/** Impulse Tracker's waves, from -64 to 64. */
export function fineWave(waveform: Waveform, phase: number, random: Random): number {
  if (waveform === 'sine') return Math.round(64 * Math.sin((2 * Math.PI * phase) / CYCLE)) | 0;
  if (waveform === 'square') return phase < CYCLE / 2 ? 64 : 0;
  if (waveform === 'random') return random.next();
  const ramp = 64 - ((phase + 1) >> 1);
  return waveform === 'rampDown' ? ramp : 0 - ramp;
}

/** The older trackers' waves, from -127 to 127 in 64 steps. */
export function coarseWave(waveform: Waveform, phase: number, random: Random): number {
  const step = phase & ~3;
  if (waveform === 'sine') return Math.round(127 * Math.sin((2 * Math.PI * step) / CYCLE)) | 0;
  if (waveform === 'square') return step < CYCLE / 2 ? 127 : -127;
  if (waveform === 'random') return 2 * random.next();
  return (step < CYCLE / 2 ? 0 : 255) - step;
}

/** The state of a vibrato, tremolo or panbrello. */
export class Oscillator {
  /** Whether this row uses it. */
  isOn = false;
  speed = 0;
  depth = 0;
  phase = 0;
  waveform: Waveform = 'sine';
  restartsWithNote = true;

  /** A nibble of 0 keeps the last speed or depth. */
  start(param: number, depthScale: number): void {
    this.speed = param >> 4 || this.speed;
    this.depth = (param & 15) * depthScale || this.depth;
    this.isOn = true;
  }

  select(param: number, hasFineWaveforms: boolean): void {
    this.waveform = WAVEFORMS[hasFineWaveforms && param > 3 ? 0 : param & 3];
    this.restartsWithNote = hasFineWaveforms || !(param & KEEPS_PHASE);
  }

  advance(scale: number): void {
    this.phase = (this.phase + this.speed * scale) % CYCLE;
  }
}
