import { RezError } from '../../formats/error.js';
import type { Interpolation } from './mixer/kernels.js';

/** Each is also a property of a Sequencer, which may be changed while it plays. */
export interface SongOptions {
  /** From 0 to 255, the default. */
  volume?: number;
  /** Off by default. */
  looping?: boolean;
  /** Default: linear. */
  interpolation?: Interpolation;
  /** When more notes than this sound, the quietest are left out. From 1 to 256, the default. */
  maxVoices?: number;
  /** 80 is normal, 160 twice as fast. */
  masterSpeed?: number;
  /** 80 is normal, 160 an octave up. */
  masterPitch?: number;
  /** Smooths changes of volume and the ends of notes. On by default. */
  clickRemoval?: boolean;
  /** Inverts the left side. Off by default. */
  surround?: boolean;
  /** Delays the right side by up to 1,000 ms. Default: 0. */
  microDelayDuration?: number;
  /** The time between echoes, up to 1,000 ms; below 25 there are none. Default: 0. */
  reverbSize?: number;
  /** Each echo's share of the last, up to 70 percent. Default: 20. */
  reverbStrength?: number;
}

export function inRange(name: string, value: number, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw new RezError('invalid-argument', `${name} must be from ${min} to ${max}, not ${value}.`);
}

export function wholeInRange(name: string, value: number, min: number, max: number): number {
  return Math.round(inRange(name, value, min, max));
}
