import type { Loop, StoredSample } from '../../../formats/song.js';
import type { Kernels } from './kernels.js';

const NO_LOOP: Loop = { start: 0, end: 0, pingPong: false };

/** A place in a sample, which moves on through its loops. */
export class Playhead {
  sample: StoredSample | undefined = undefined;
  /** Takes over when the loop or the sample ends. */
  successor: StoredSample | undefined = undefined;
  isActive = false;
  index = 0;
  fraction = 0;
  /** How far one frame of output moves it. */
  step = 0;
  isReversed = false;
  loop: Loop = NO_LOOP;
  /** Where it will next turn, wrap or stop. */
  end = 0;
  readonly #skipsAtTurn: number;

  constructor(shortPingPong: boolean) {
    this.#skipsAtTurn = shortPingPong ? 1 : 0;
  }

  /** Switches to a sample and keeps the position. */
  load(sample: StoredSample | undefined, playsWholeFirst = false): void {
    this.sample = sample;
    this.isActive = !!sample?.length;
    this.isReversed = false;
    if (!sample) return;
    this.loop = sample.sustain.end ? sample.sustain : sample.loop;
    this.end = (playsWholeFirst && this.loop.start === 0 ? 0 : this.loop.end) || sample.length;
  }

  moveTo(index: number): void {
    this.index = index;
    this.fraction = 0;
  }

  /** Leaves the sustain loop. */
  release(): void {
    const { sample } = this;
    if (!sample || this.loop !== sample.sustain) return;
    this.loop = sample.loop;
    this.end = sample.loop.end || sample.length;
    this.isReversed &&= sample.loop.pingPong;
  }

  /** Moves `count` frames on. */
  advance(count: number): void {
    this.#walk(count, undefined, undefined, 0);
    if (!this.isActive) this.moveTo(0);
  }

  /** Copies one side's next `count` frames to the kernels' window without moving, and tells how many there were. */
  peek(count: number, kernels: Kernels, memory: DataView, side: number): number {
    const { sample, index, isReversed, loop, end } = this;
    const found = this.#walk(count, kernels, memory, side);
    this.sample = sample;
    this.index = index;
    this.isReversed = isReversed;
    this.loop = loop;
    this.end = end;
    this.isActive = true;
    return found;
  }

  #walk(count: number, kernels: Kernels | undefined, memory: DataView | undefined, side: number): number {
    let done = 0;
    while (this.isActive) {
      const room = this.isReversed ? this.index - this.#floor() + 1 : this.end - this.index;
      if (room <= 0 || this.index >= this.end) {
        this.#turn();
        continue;
      }
      if (done === count) break;
      const run = Math.min(room, count - done);
      if (kernels && memory) {
        const { offset, length, is16Bit } = this.sample as StoredSample;
        const from = side * length + (this.isReversed ? this.index - run + 1 : this.index);
        if (is16Bit) kernels.fetch16(memory, offset + 2 * from, done, run);
        else kernels.fetch8(memory, offset + from, done, run);
        if (this.isReversed) kernels.reverse(done, run);
      }
      this.index += this.isReversed ? -run : run;
      done += run;
      const { start, end, pingPong } = this.loop;
      if (run === end - start && this.index === end && end === this.end && !pingPong && !this.successor) {
        // A whole turn of the loop has been made, and the rest repeats it. Chip tunes turn hundreds of times in a block.
        kernels?.repeat(done, count - done, run);
        this.index = start + ((count - done) % run);
        return count;
      }
    }
    return done;
  }

  #floor(): number {
    return this.loop.end ? this.loop.start : 0;
  }

  #turn(): void {
    const { loop, successor } = this;
    if (successor && successor !== this.sample) {
      this.load(successor);
      this.index = successor.loop.start;
      this.isActive = successor.loop.end > 0;
    } else if (!loop.end) {
      this.isActive = false;
    } else if (this.index < this.end) {
      this.isReversed = !loop.pingPong;
      this.index = loop.pingPong ? Math.min(loop.start + this.#skipsAtTurn, loop.end - 1) : loop.end - 1;
    } else {
      this.isReversed = loop.pingPong;
      this.index = loop.pingPong ? loop.end - 1 : loop.start + ((this.index - this.end) % (loop.end - loop.start));
      this.end = loop.end;
    }
  }
}
