// The loops that run for every frame. A voice's next source frames are first copied to one window, with its loops
// unrolled, so that no loop here has a special case. They close over their arrays and mask every index: a JIT then
// knows each array's address and size and drops its checks, which more than pays for the copy.
import type { Filter } from './filter.js';
import type { Gain } from './gain.js';
import { FRACTION_BITS } from './playhead.js';

/** The most frames that are mixed at once. */
export const BLOCK_FRAMES = 1024;
/** The most source frames that one run may cross. */
export const WINDOW_FRAMES = 1024;
/** How many frames past its position an interpolator reads. */
export const LOOKAHEAD = 2;

export type Interpolation = 'nearest' | 'linear' | 'cubic';

/** Works on the frames from `start` to `end`, and reads the window from `position` on. */
type Run = (position: number, step: number, start: number, end: number) => void;

export interface Kernels {
  /** The mix, where 1 is full scale. All sequencers share it, so it holds nothing between calls. */
  readonly left: Float64Array;
  readonly right: Float64Array;
  /** Source frames as 16-bit values. Index 0 holds the frame before the first. */
  readonly window: Int32Array;
  /** Copies `count` frames from byte `from` to after frame `at` of the window. */
  fetch8(data: DataView, from: number, at: number, count: number): void;
  fetch16(data: DataView, from: number, at: number, count: number): void;
  reverse(at: number, count: number): void;
  /** Fills the window on from `at` with what lies `period` frames before. */
  repeat(at: number, count: number, period: number): void;
  /** Sets the gains for the next run. `sides` has bit 0 for the left and bit 1 for the right. */
  aim(gain: Gain, sides: number): void;
  /** The common cases in one pass: what `resample.linear` and `add` do, at a steady gain and at a changing one. */
  addLinear: Run;
  addLinearRamp: Run;
  resample: Record<Interpolation, Run>;
  filter(filter: Filter, side: number, start: number, end: number): void;
  add(start: number, end: number): void;
  writeInt16(output: Int16Array, at: number, start: number, end: number, volume: number): void;
  writeUint8(output: Uint8Array, at: number, start: number, end: number, volume: number): void;
  writeFloat(
    output: Float32Array,
    side: number,
    at: number,
    stride: number,
    start: number,
    end: number,
    volume: number,
  ): void;
}

let shared: Kernels | undefined;

/** There is only one set, because a JIT specialises a closure only while it has no siblings. */
export function getKernels(): Kernels {
  shared ??= createKernels();
  return shared;
}

function createKernels(): Kernels {
  // A bundler turns top-level constants into variables, which a JIT cannot fold.
  const FRAME_MASK = BLOCK_FRAMES - 1;
  const WINDOW_MASK = 2 * WINDOW_FRAMES - 1;
  const SHIFT = FRACTION_BITS;
  const WEIGHT_BITS = 15;
  const WEIGHT_ONE = 1 << WEIGHT_BITS;
  const WEIGHT_SHIFT = SHIFT - WEIGHT_BITS;
  /** A resampled value is a 16-bit sample times WEIGHT_ONE. */
  const FULL_SCALE = 0x8000 * WEIGHT_ONE;
  const MAX_VOLUME = 255;

  const left = new Float64Array(BLOCK_FRAMES);
  const right = new Float64Array(BLOCK_FRAMES);
  const scratch = new Float64Array(BLOCK_FRAMES);
  const window = new Int32Array(4 * WINDOW_FRAMES + LOOKAHEAD + 2);
  const words = new Int16Array(2 * BLOCK_FRAMES);
  const gains = new Float64Array(4);

  const linearAt = (position: number): number => {
    const index = position >>> SHIFT;
    const from = window[index + 1];
    return (
      ((from << WEIGHT_BITS) + Math.imul(window[index + 2] - from, (position >> WEIGHT_SHIFT) & (WEIGHT_ONE - 1))) | 0
    );
  };

  const addFrame = (at: number, position: number, leftGain: number, rightGain: number): void => {
    const value = linearAt(position);
    left[at] += value * leftGain;
    right[at] += value * rightGain;
  };

  const cubicAt = (position: number): number => {
    const index = position >>> SHIFT;
    const t = (position & ((1 << SHIFT) - 1)) / (1 << SHIFT);
    const a = window[index];
    const b = window[index + 1];
    const c = window[index + 2];
    const d = window[index + 3];
    // Catmull-Rom, in Horner's form.
    return (b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))) * WEIGHT_ONE;
  };

  /** Rounds to the nearest step and clips. */
  const quantize = (value: number, limit: number): number => {
    const whole = (((value + (0x1000_0000 + 0.5)) | 0) - 0x1000_0000) | 0;
    return Math.min(Math.max(whole, -limit), limit - 1);
  };

  return {
    left,
    right,
    window,

    fetch8(data, from, at, count): void {
      let i = at | 0;
      let source = from | 0;
      for (const end = (at + count - 3) | 0; i < end; i = (i + 4) | 0, source = (source + 4) | 0) {
        const four = data.getInt32(source, true);
        const to = i & WINDOW_MASK;
        window[to + 1] = (four << 24) >> 16;
        window[to + 2] = ((four << 16) >> 24) << 8;
        window[to + 3] = ((four << 8) >> 24) << 8;
        window[to + 4] = (four >> 24) << 8;
      }
      for (; i < at + count; i++) window[i + 1] = data.getInt8(source++) << 8;
    },

    fetch16(data, from, at, count): void {
      let i = at | 0;
      let source = from | 0;
      for (const end = (at + count - 3) | 0; i < end; i = (i + 4) | 0, source = (source + 8) | 0) {
        const first = data.getInt32(source, true);
        const second = data.getInt32((source + 4) | 0, true);
        const to = i & WINDOW_MASK;
        window[to + 1] = (first << 16) >> 16;
        window[to + 2] = first >> 16;
        window[to + 3] = (second << 16) >> 16;
        window[to + 4] = second >> 16;
      }
      for (; i < at + count; i++, source += 2) window[i + 1] = data.getInt16(source, true);
    },

    reverse(at, count): void {
      for (let low = (at + 1) | 0, high = (at + count) | 0; low < high; low++, high--) {
        const value = window[low & WINDOW_MASK];
        window[low & WINDOW_MASK] = window[high & WINDOW_MASK];
        window[high & WINDOW_MASK] = value;
      }
    },

    repeat(at, count, period): void {
      for (let i = (at + 1) | 0, end = (i + count) | 0; i < end; i = (i + 1) | 0)
        window[i & WINDOW_MASK] = window[(i - period) & WINDOW_MASK];
    },

    aim(gain, sides): void {
      const toLeft = (sides & 1) / FULL_SCALE;
      const toRight = (sides >> 1) / FULL_SCALE;
      const perFrame = gain.rampFrames > 0 ? 1 / gain.rampFrames : 0;
      gains[0] = gain.left * toLeft;
      gains[1] = gain.right * toRight;
      gains[2] = (gain.targetLeft - gain.left) * toLeft * perFrame;
      gains[3] = (gain.targetRight - gain.right) * toRight * perFrame;
    },

    addLinear(from, stride, start, stop): void {
      const step = stride | 0;
      const leftGain = gains[0];
      const rightGain = gains[1];
      let position = from | 0;
      let i = start | 0;
      for (const end = (stop - 3) | 0; i < end; i = (i + 4) | 0) {
        const at = i & FRAME_MASK;
        addFrame(at, position, leftGain, rightGain);
        addFrame(at + 1, (position + step) | 0, leftGain, rightGain);
        addFrame(at + 2, (position + (step << 1)) | 0, leftGain, rightGain);
        addFrame(at + 3, (position + Math.imul(step, 3)) | 0, leftGain, rightGain);
        position = (position + (step << 2)) | 0;
      }
      for (; i < stop; i++, position = (position + step) | 0) addFrame(i, position, leftGain, rightGain);
    },

    addLinearRamp(from, stride, start, stop): void {
      const step = stride | 0;
      const leftSlope = gains[2];
      const rightSlope = gains[3];
      let leftGain = gains[0];
      let rightGain = gains[1];
      for (let i = start | 0, position = from | 0; i < stop; i++, position = (position + step) | 0) {
        leftGain += leftSlope;
        rightGain += rightSlope;
        addFrame(i & FRAME_MASK, position, leftGain, rightGain);
      }
    },

    resample: {
      nearest(position, step, start, end): void {
        for (let i = start; i < end; i++, position = (position + step) | 0)
          scratch[i & FRAME_MASK] = window[(position >>> SHIFT) + 1] << WEIGHT_BITS;
      },
      linear(position, step, start, end): void {
        for (let i = start; i < end; i++, position = (position + step) | 0)
          scratch[i & FRAME_MASK] = linearAt(position);
      },
      cubic(position, step, start, end): void {
        for (let i = start; i < end; i++, position = (position + step) | 0) scratch[i & FRAME_MASK] = cubicAt(position);
      },
    },

    filter({ input, feedback1, feedback2, isHighPass, history }, side, start, end): void {
      const limit = 2 * FULL_SCALE;
      let last = history[2 * side];
      let beforeLast = history[2 * side + 1];
      for (let i = start; i < end; i++) {
        const value = scratch[i & FRAME_MASK];
        const output = value * input + beforeLast * feedback2 + last * feedback1;
        scratch[i & FRAME_MASK] = output;
        beforeLast = last;
        last = isHighPass ? output - value : output;
        if (last > limit) last = limit;
        else if (last < -limit) last = -limit;
      }
      // Left to decay, these would become denormal numbers, which are very slow.
      const hasDied = Math.abs(last) + Math.abs(beforeLast) < 1;
      history[2 * side] = hasDied ? 0 : last;
      history[2 * side + 1] = hasDied ? 0 : beforeLast;
    },

    add(start, end): void {
      let leftGain = gains[0];
      let rightGain = gains[1];
      for (let i = start; i < end; i++) {
        leftGain += gains[2];
        rightGain += gains[3];
        left[i & FRAME_MASK] += scratch[i & FRAME_MASK] * leftGain;
        right[i & FRAME_MASK] += scratch[i & FRAME_MASK] * rightGain;
      }
    },

    writeInt16(output, at, start, end, volume): void {
      const scale = (0x8000 * volume) / MAX_VOLUME;
      const count = (end - start) | 0;
      for (let i = 0, from = start | 0; i < count; i++, from = (from + 1) | 0) {
        words[(i & FRAME_MASK) * 2] = quantize(left[from & FRAME_MASK] * scale, 0x8000);
        words[(i & FRAME_MASK) * 2 + 1] = quantize(right[from & FRAME_MASK] * scale, 0x8000);
      }
      // One copy of the whole array is far quicker; what it puts past these frames is overwritten next.
      if (at + words.length <= output.length) output.set(words, at);
      else for (let i = 0; i < 2 * count; i++) output[at + i] = words[i];
    },

    writeUint8(output, at, start, end, volume): void {
      const scale = (0x80 * volume) / MAX_VOLUME;
      for (let i = start, to = at; i < end; i++, to += 2) {
        output[to] = quantize(left[i] * scale, 0x80) + 0x80;
        output[to + 1] = quantize(right[i] * scale, 0x80) + 0x80;
      }
    },

    writeFloat(output, side, at, stride, start, end, volume): void {
      const source = side ? right : left;
      const scale = volume / MAX_VOLUME;
      for (let i = start, to = at; i < end; i++, to += stride) output[to] = source[i] * scale;
    },
  };
}
