/** Below this an echo is dropped, before it can decay into denormal numbers. */
const INAUDIBLE = 1e-9;

class DelayLine {
  readonly #frames: Float32Array;
  #at = 0;

  constructor(length: number) {
    this.#frames = new Float32Array(length);
  }

  /** Replaces a signal by its past, or with a `percent` adds that much of its past to it again and again. */
  run(signal: Float32Array, count: number, percent?: number): void {
    const frames = this.#frames;
    for (let i = 0; i < count; i++) {
      const past = frames[this.#at];
      if (percent && Math.abs(past) > INAUDIBLE) signal[i] += (past * percent) / 100;
      frames[this.#at] = signal[i];
      if (percent === undefined) signal[i] = past;
      this.#at = (this.#at + 1) % frames.length;
    }
  }
}

const MIN_REVERB_SIZE = 25;

/** Burgerlib's three effects on the finished mix. Times are in milliseconds. */
export class Ambience {
  surround = false;
  microDelay = 0;
  reverbSize = 0;
  reverbStrength = 20;
  #delay: DelayLine | undefined;
  #echoes: DelayLine[] | undefined;

  /** Takes up changed times, and forgets what has sounded. */
  prepare(sampleRate: number): void {
    const line = (time: number): DelayLine => new DelayLine(Math.ceil((time * sampleRate) / 1000));
    const hasReverb = this.reverbSize >= MIN_REVERB_SIZE;
    this.#delay = this.microDelay > 0 ? line(this.microDelay) : undefined;
    this.#echoes = hasReverb ? [line(this.reverbSize), line(this.reverbSize)] : undefined;
  }

  apply(left: Float32Array, right: Float32Array, frames: number): void {
    this.#delay?.run(right, frames);
    this.#echoes?.[0].run(left, frames, this.reverbStrength);
    this.#echoes?.[1].run(right, frames, this.reverbStrength);
    if (this.surround) for (let i = 0; i < frames; i++) left[i] = -left[i];
  }
}
