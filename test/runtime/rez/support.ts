import { expect } from 'vitest';
import { makeArchive } from '../../support/archive.js';
import { createRandom, randomBytes } from '../../support/random.js';

/** Matches a RezError with this code, in `toThrow` and `rejects.toThrow`. */
export const rezError = (code) => expect.objectContaining({ name: 'RezError', code });

export const text = (bytes) => new TextDecoder().decode(bytes);

/** Everything that a game can see of an archive. */
export async function snapshot(rez) {
  const rows = [];
  for (const { id, name, nameEncoding, size, fixed, type } of rez.entries)
    rows.push({ id, name, nameEncoding, size, fixed, type, data: Buffer.from(await rez.read(id)).toString('latin1') });
  return rows;
}

/** An asynchronous source that logs its reads. Set `intercept` to delay, spoil or fail them. */
export function spySource(bytes) {
  return {
    size: bytes.length,
    reads: [],
    closed: 0,
    intercept: (part) => part,
    async read(offset, length) {
      this.reads.push([offset, length]);
      return this.intercept(bytes.subarray(offset, offset + length));
    },
    close() {
      this.closed++;
    },
  };
}

/** `count` resources of noise, named `r0` and so on. `change(index)` may give one other fields. */
export function noiseArchive(count, size, { seed = 1, change, ...options } = {}) {
  const random = createRandom(seed);
  const resources = Array.from({ length: count }, (_, index) => ({
    name: `r${index}`,
    data: randomBytes(size, random),
    ...change?.(index),
  }));
  const names = resources.map(({ name }) => name);
  const isRight = (bytes, index) => Buffer.from(bytes).equals(Buffer.from(resources[index].data));
  return { file: makeArchive(resources, options), names, isRight };
}

/** The archive as another tool would have written it, with no block and so no checksums. */
export function withoutBlock(file) {
  const copy = Buffer.from(file.subarray(0, -4));
  return copy.fill(0, copy.indexOf('\x89RZK', 0, 'latin1'), copy.indexOf('\x89RZK', 0, 'latin1') + 4);
}
