/** The end of what earlier `process` calls wrote. A match may reach back into it, and their buffers are gone. */
export class History {
  readonly #ring: Uint8Array;
  #end = 0;

  /** `size` is a power of two. */
  constructor(size: number) {
    this.#ring = new Uint8Array(size);
  }

  /** Remembers the first `count` bytes of `output`, or as many of their last as fit. */
  append(output: Uint8Array, count: number): void {
    const ring = this.#ring;
    for (let from = Math.max(0, count - ring.length); from < count; ) {
      const part = output.subarray(from, Math.min(count, from + ring.length - this.#end));
      ring.set(part, this.#end);
      this.#end = (this.#end + part.length) % ring.length;
      from += part.length;
    }
  }

  /** Fills `output` from `start` to `end` with the bytes that lie `distance` before, wherever those are. */
  copy(output: Uint8Array, start: number, end: number, distance: number): void {
    const ring = this.#ring;
    for (let at = start, from = start - distance; at < end; at++, from++) {
      output[at] = from < 0 ? ring[(this.#end + from) & (ring.length - 1)] : output[from];
    }
  }
}
