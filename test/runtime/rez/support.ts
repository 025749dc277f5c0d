import { expect } from 'vitest';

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
