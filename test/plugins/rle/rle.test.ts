import fc from 'fast-check';
import { expect, it } from 'vitest';
import rle from '../../../src/plugins/rle/index.js';
import { concat } from '../../runtime/decompress/support.js';

/** Tries every token at every position. */
function shortestSize(data) {
  const sizes = new Int32Array(data.length + 1);
  for (let at = data.length - 1; at >= 0; at--) {
    sizes[at] = 2 + sizes[at + 1];
    for (let count = 2, isRun = true; count <= 129 && at + count <= data.length; count++) {
      isRun &&= data[at + count - 1] === data[at];
      if (isRun) sizes[at] = Math.min(sizes[at], 2 + sizes[at + count]);
      if (count <= 128) sizes[at] = Math.min(sizes[at], 1 + count + sizes[at + count]);
    }
  }
  return sizes[0];
}

it('finds the shortest stream', () => {
  const length = fc.oneof(fc.nat(4), fc.integer({ min: 124, max: 133 }), fc.integer({ min: 254, max: 262 }));
  const part = fc
    .tuple(length, fc.nat(3), fc.boolean())
    .map(([count, byte, isRun]) => Array.from({ length: count }, (_, at) => (isRun ? byte : byte + at)));
  const property = fc.property(fc.array(part), (parts) => {
    const data = concat(...parts);
    expect((rle.compress(data, { effort: 'fast' }) ?? data).length).toBe(Math.min(data.length, shortestSize(data)));
  });
  fc.assert(property, { numRuns: 1000 });
});
