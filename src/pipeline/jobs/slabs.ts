const SLAB_SIZE = 1 << 19;

/**
 * Memory that sources are read into, shared with the workers and used again and again. Fresh buffers would cost
 * more in page faults than reading does, and moving one to a worker makes V8 throw away its optimised code.
 */
export class Slabs {
  /** Taken and not yet given back. */
  bytesInUse = 0;
  #free: Uint8Array[] = [];

  take(size: number): Uint8Array {
    // Those that are too small are let go, so that files of rising size do not pile up slabs.
    this.#free = this.#free.filter((slab) => slab.length >= size);
    const slab = this.#free.pop() ?? new Uint8Array(new SharedArrayBuffer(Math.max(size, SLAB_SIZE)));
    this.bytesInUse += slab.length;
    return slab;
  }

  giveBack(slab: Uint8Array, isReusable: boolean): void {
    this.bytesInUse -= slab.length;
    if (isReusable) this.#free.push(slab);
  }
}
