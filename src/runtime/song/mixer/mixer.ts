import type { Filter } from './filter.js';
import type { Gain } from './gain.js';
import { getKernels, type Interpolation } from './kernels.js';
import { FRACTION_BITS, LOOKAHEAD, WINDOW_FRAMES } from './layout.js';
import type { Playhead } from './playhead.js';

const ONE = 1 << FRACTION_BITS;
const BOTH_SIDES = 3;
/** The level at which a sample ends sinks by this factor each frame, instead of dropping with a click. */
const RESIDUE_DECAY = 255 / 256;
/** Half a step of 16-bit output. */
const INAUDIBLE = 2 ** -16;

/** All that the mixer knows of a voice. */
export interface Sound {
  readonly head: Playhead;
  readonly gain: Gain;
  readonly filter: Filter;
  /** For each side, the source frame before the playhead. */
  readonly previous: number[];
}

/** Adds sounds into the kernels' left and right block. */
export class Mixer {
  interpolation: Interpolation = 'linear';
  removesClicks = true;
  readonly #kernels = getKernels();
  /** The level on each side at which a sound has just stopped. */
  readonly #ending = new Float64Array(2);
  /** What is left of those levels for the next block. */
  readonly #residue = new Float64Array(2);

  reset(): void {
    this.#residue.fill(0);
  }

  /** Starts a block. */
  begin(frames: number): void {
    this.#kernels.left.fill(0, 0, frames);
    this.#kernels.right.fill(0, 0, frames);
    for (let side = 0; side < 2; side++) {
      this.#ending[side] = this.#residue[side];
      this.#residue[side] = 0;
    }
    this.#addEnding(0, frames);
  }

  add(sound: Sound, memory: DataView, frames: number): void {
    const { head, gain } = sound;
    // Unless a sound is very high, a whole block of it fits the window.
    const fits = head.step > ONE ? (((WINDOW_FRAMES - 1) * ONE) / head.step) | 0 : WINDOW_FRAMES - 1;
    for (let start = 0; start < frames && head.isActive; ) {
      const count = Math.min(frames - start, fits, gain.rampFrames || frames);
      const distance = head.fraction + head.step * count;
      if (!gain.isSilent) this.#addRun(sound, memory, start, count, frames);
      gain.advance(count);
      head.fraction = distance & (ONE - 1);
      head.advance(distance >> FRACTION_BITS);
      start += count;
    }
  }

  /** Moves a sound on as `add` would, without mixing it. */
  skip({ head, gain }: Sound, frames: number): void {
    const distance = head.fraction + head.step * frames;
    gain.advance(frames);
    head.fraction = distance % ONE;
    head.advance(Math.floor(distance / ONE));
  }

  #addRun(
    { head, gain, filter, previous }: Sound,
    memory: DataView,
    start: number,
    count: number,
    frames: number,
  ): void {
    const kernels = this.#kernels;
    const { window } = kernels;
    const { fraction, step } = head;
    const crossed = (fraction + step * count) >> FRACTION_BITS;
    const isStereo = head.sample?.isStereo;
    for (let side = 0; side < (isStereo ? 2 : 1); side++) {
      const found = head.peek(crossed + 1 + LOOKAHEAD, kernels, memory, side);
      const last = found ? window[found] : 0;
      for (let i = 1; i <= LOOKAHEAD; i++) window[found + i] = last;
      window[0] = previous[side];
      previous[side] = window[crossed];
      const hasEnded = found <= crossed;
      const end = start + (hasEnded ? Math.max(Math.ceil((found * ONE - fraction) / step), 0) : count);
      const sides = isStereo ? 1 << side : BOTH_SIDES;

      kernels.aim(gain, sides);
      if (kernels.addLinear && this.interpolation === 'linear' && !filter.isActive) {
        kernels.addLinear(fraction, step, start, end);
      } else {
        kernels.resample[this.interpolation](fraction, step, start, end);
        if (filter.isActive) kernels.filter(filter, side, start, end);
        kernels.add(start, end);
      }
      if (hasEnded && this.removesClicks) {
        this.#ending[0] = ((sides & 1) * last * gain.left) / 0x8000;
        this.#ending[1] = ((sides >> 1) * last * gain.right) / 0x8000;
        this.#addEnding(end, frames);
      }
    }
  }

  #addEnding(start: number, frames: number): void {
    const { left, right } = this.#kernels;
    let leftLevel = this.#ending[0];
    let rightLevel = this.#ending[1];
    if (Math.abs(leftLevel) + Math.abs(rightLevel) < INAUDIBLE) return;
    for (let i = start; i < frames; i++) {
      leftLevel *= RESIDUE_DECAY;
      rightLevel *= RESIDUE_DECAY;
      left[i] += leftLevel;
      right[i] += rightLevel;
    }
    this.#residue[0] += leftLevel;
    this.#residue[1] += rightLevel;
  }
}
