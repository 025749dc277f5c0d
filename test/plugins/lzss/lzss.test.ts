import fc from 'fast-check';
import { expect, it } from 'vitest';
import lzss from '../../../src/plugins/lzss/index.js';
import { parseOptimally } from '../../../src/plugins/lzss/optimal-parse.js';
import { anyData, concat, text } from '../../runtime/decompress/support.js';
import { createRandom, randomBytes } from '../../support/random.js';

/** Tries every distance and length at every position. */
function shortestSize(data) {
  const bits = new Int32Array(data.length + 1);
  for (let at = data.length - 1; at >= 0; at--) {
    bits[at] = 9 + bits[at + 1];
    for (let from = Math.max(0, at - 4096); from < at; from++) {
      for (let length = 1; length <= 18 && data[from + length - 1] === data[at + length - 1]; length++) {
        if (length >= 3) bits[at] = Math.min(bits[at], 17 + bits[at + length]);
      }
    }
  }
  return Math.ceil(bits[0] / 8);
}

const fewLetters = fc.tuple(fc.nat(6000), fc.integer({ min: 2, max: 8 }), fc.nat()).map(([length, letters, seed]) => {
  const random = createRandom(seed);
  return Uint8Array.from({ length }, () => random(letters));
});

it('finds the shortest stream at best', () => {
  const property = fc.property(fc.oneof(anyData(6000), fewLetters), (data) => {
    expect((lzss.compress(data, { effort: 'best' }) ?? data).length).toBe(Math.min(data.length, shortestSize(data)));
  });
  fc.assert(property, { numRuns: 30 });
});

it('parses alike in chunks of any size', () => {
  const parse = (data, chunkSize) => [...parseOptimally(data, chunkSize)].flatMap((tokens) => [...tokens]);
  const property = fc.property(anyData(9000), fc.integer({ min: 100, max: 3000 }), (data, chunkSize) => {
    expect(parse(data, chunkSize)).toEqual(parse(data, 9001));
  });
  fc.assert(property, { numRuns: 20 });
});

it.each(['fast', 'best'])('uses the whole window and no more at %s', (effort) => {
  const twice = (size) => lzss.compress(concat(randomBytes(size), randomBytes(size)), { effort });
  expect(twice(4096).length).toBeLessThan(5200);
  expect(twice(4097)).toBeUndefined();
});

it.each(['fast', 'best'])('ends a full group without another flag byte at %s', (effort) => {
  const packed = lzss.compress(text(`abcdef${'g'.repeat(19)}`), { effort });
  expect(packed).toEqual(concat([0x7f], text('abcdefg'), [0xff, 0xff]));
});
