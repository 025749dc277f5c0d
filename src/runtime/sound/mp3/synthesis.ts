/** The polyphase filter bank of MPEG audio: 32 sub-band values in, 32 samples out. */
import { clampInt16 } from '../decoders/decompress-audio.js';
import { HALF_WINDOW } from './synthesis-window.js';

export const SUBBANDS = 32;
const WINDOW_SIZE = 512;
const VECTOR_SIZE = 64;
const HISTORY_SIZE = 1024;

/** Scaled to give 16-bit samples. */
function createWindow(): Float64Array {
  return new Float64Array(WINDOW_SIZE).map((_, i) => {
    const mirrored = i % VECTOR_SIZE === 0 ? 1 : -1;
    return (i < HALF_WINDOW.length ? HALF_WINDOW[i] : mirrored * HALF_WINDOW[WINDOW_SIZE - i]) / 2;
  });
}

/** For a transform of twice `half` values, entry `half + i` is the factor of its i-th difference. */
function createFactors(): Float32Array {
  const factors = new Float32Array(SUBBANDS);
  for (let half = 1; half < SUBBANDS; half *= 2) {
    for (let i = 0; i < half; i++) factors[half + i] = 0.5 / Math.cos(((i + 0.5) * Math.PI) / (2 * half));
  }
  return factors;
}

export class Synthesis {
  readonly #window = createWindow();
  readonly #factors = createFactors();
  readonly #scratch = new Float64Array(SUBBANDS);
  /** The last 16 vectors, twice over, so that reading never has to wrap. */
  readonly #history = new Float64Array(2 * HISTORY_SIZE);
  #newest = 0;

  /** Writes 32 samples, `stride` apart. `subbands` is overwritten. */
  run(subbands: Float64Array, output: Int16Array, at: number, stride: number): void {
    cosineTransform(subbands, this.#scratch, 0, SUBBANDS, this.#factors);
    this.#remember(subbands);
    const history = this.#history;
    const window = this.#window;
    const newest = this.#newest;
    for (let sample = 0; sample < SUBBANDS; sample += 2) {
      // Two samples at a time, so that their additions overlap.
      let even = 0.5;
      let odd = 0.5;
      for (let tap = sample, from = newest + sample; tap < WINDOW_SIZE; tap += VECTOR_SIZE, from += 2 * VECTOR_SIZE) {
        even += history[from] * window[tap] + history[from + 96] * window[tap + 32];
        odd += history[from + 1] * window[tap + 1] + history[from + 97] * window[tap + 33];
      }
      output[at + sample * stride] = clampInt16(Math.floor(even) | 0);
      output[at + (sample + 1) * stride] = clampInt16(Math.floor(odd) | 0);
    }
  }

  /** The standard's 64-value vector is the cosine transform, unfolded by its symmetries. */
  #remember(transform: Float64Array): void {
    const history = this.#history;
    const at = (this.#newest + HISTORY_SIZE - VECTOR_SIZE) % HISTORY_SIZE;
    for (let i = 0; i < 16; i++) {
      history[at + i] = transform[16 + i];
      history[at + 17 + i] = -transform[31 - i];
      history[at + 48 + i] = history[at + 48 - i] = -transform[i];
    }
    history.copyWithin(at + HISTORY_SIZE, at, at + VECTOR_SIZE);
    this.#newest = at;
  }
}

/** A DCT-II in place, by Lee's split into the sums and the scaled differences of mirrored values. */
function cosineTransform(
  values: Float64Array,
  scratch: Float64Array,
  at: number,
  size: number,
  factors: Float32Array,
): void {
  const half = size >> 1;
  for (let i = 0; i < half; i++) {
    const low = values[at + i];
    const high = values[at + size - 1 - i];
    scratch[at + i] = low + high;
    scratch[at + half + i] = (low - high) * factors[half + i];
  }
  for (let part = at; part < at + size; part += half) {
    if (half > 4) cosineTransform(scratch, values, part, half, factors);
    else transformFour(scratch, part, factors);
  }
  for (let i = half - 1, above = 0; i >= 0; i--) {
    const difference = scratch[at + half + i];
    values[at + 2 * i] = scratch[at + i];
    values[at + 2 * i + 1] = difference + above;
    above = difference;
  }
}

/** The last two splits written out, as loops this short cost more than their sums. */
function transformFour(values: Float64Array, at: number, factors: Float32Array): void {
  const outerSum = values[at] + values[at + 3];
  const innerSum = values[at + 1] + values[at + 2];
  const outerDifference = (values[at] - values[at + 3]) * factors[2];
  const innerDifference = (values[at + 1] - values[at + 2]) * factors[3];
  const last = (outerDifference - innerDifference) * factors[1];
  values[at] = outerSum + innerSum;
  values[at + 1] = outerDifference + innerDifference + last;
  values[at + 2] = (outerSum - innerSum) * factors[1];
  values[at + 3] = last;
}
