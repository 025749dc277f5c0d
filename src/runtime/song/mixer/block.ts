import { RezError } from '../../../formats/error.js';
import type { Ambience } from './ambience.js';
import { BLOCK_FRAMES, getKernels } from './kernels.js';

type Output = Uint8Array | Int16Array | Float32Array;

const SILENT_BYTE = 0x80;

/** The frames that have been mixed but not yet handed out. They lie in the kernels' shared arrays, or are saved here. */
export class Block {
  readonly #kernels = getKernels();
  readonly #savedLeft = new Float64Array(BLOCK_FRAMES);
  readonly #savedRight = new Float64Array(BLOCK_FRAMES);
  /** Whether the shared arrays are known to hold them, and whether the saved ones do. */
  #isShared = false;
  #isSaved = false;
  #start = 0;
  #end = 0;

  get framesLeft(): number {
    return this.#end - this.#start;
  }

  /** Takes what has just been mixed. */
  take(frames: number, ambience: Ambience): void {
    ambience.apply(this.#kernels.left, this.#kernels.right, frames);
    this.#start = 0;
    this.#end = frames;
    this.#isShared = true;
    this.#isSaved = false;
  }

  /** Call this before anything else may mix. */
  save(): void {
    if (this.framesLeft > 0 && !this.#isSaved) {
      this.#savedLeft.set(this.#kernels.left);
      this.#savedRight.set(this.#kernels.right);
      this.#isSaved = true;
    }
    this.#isShared = false;
  }

  skip(most: number): number {
    const frames = Math.min(most, this.framesLeft);
    this.#start += frames;
    return frames;
  }

  framesIn(output: Output, right: Float32Array | undefined): number {
    const isFloat = output instanceof Float32Array;
    if (
      right
        ? isFloat && right instanceof Float32Array
        : isFloat || output instanceof Int16Array || output instanceof Uint8Array
    )
      return right ? Math.min(output.length, right.length) : output.length >> 1;
    throw new RezError('invalid-argument', 'The output must be Uint8Array, Int16Array or Float32Array.');
  }

  /** Hands out frames from frame `at` of the output, and tells how many. */
  write(output: Output, right: Float32Array | undefined, at: number, most: number, volume: number): number {
    const kernels = this.#kernels;
    if (!this.#isShared) {
      kernels.left.set(this.#savedLeft);
      kernels.right.set(this.#savedRight);
      this.#isShared = true;
    }
    const start = this.#start;
    const end = start + this.skip(most);
    if (output instanceof Int16Array) kernels.writeInt16(output, 2 * at, start, end, volume);
    else if (output instanceof Uint8Array) kernels.writeUint8(output, 2 * at, start, end, volume);
    else {
      kernels.writeFloat(output, 0, right ? at : 2 * at, right ? 1 : 2, start, end, volume);
      kernels.writeFloat(right ?? output, 1, right ? at : 2 * at + 1, right ? 1 : 2, start, end, volume);
    }
    return end - start;
  }

  fillSilence(output: Output, right: Float32Array | undefined, from: number): void {
    output.fill(output instanceof Uint8Array ? SILENT_BYTE : 0, right ? from : 2 * from);
    right?.fill(0, from);
  }
}
