import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import deflate from '../../src/plugins/deflate/index.js';
import fflate from '../../src/plugins/fflate/index.js';
import lzss from '../../src/plugins/lzss/index.js';
import rle from '../../src/plugins/rle/index.js';
import { DecompressDeflate, DecompressILBMRLE, DecompressLZSS } from '../../src/runtime/decompress/index.js';
import { anyData, concat, expectDecodes, expectSameBytes, mixedBytes } from '../runtime/decompress/support.js';
import { createRandom, randomBytes } from '../support/random.js';

const CASES = [
  [lzss, DecompressLZSS],
  [rle, DecompressILBMRLE],
  [deflate, DecompressDeflate],
].flatMap(([plugin, Decoder]) => ['fast', 'best'].map((effort) => ({ name: plugin.name, effort, plugin, Decoder })));

const DIGESTS = {
  lzss: { fast: '5193072129428df2', best: 'f0df560f63676740' },
  rle: { fast: '2d124b1928fff096', best: '2d124b1928fff096' },
  deflate: { fast: 'f6d14ea65be202e2', best: 'b03dce489de495fd' },
};

describe.each(CASES)('$name at $effort', ({ effort, plugin, Decoder }) => {
  const decoder = new Decoder();
  const pack = (data) => plugin.compress(data, { effort });

  function roundTrip(data) {
    const packed = pack(data);
    if (!packed) return undefined;
    expect(packed.length).toBeLessThan(data.length);
    expectDecodes(decoder, packed, data);
    return packed;
  }

  it("has its decoder's signature", () => expect(plugin.signature).toBe(decoder.signature));

  it('gives a shorter stream that decodes, or nothing', () => {
    fc.assert(
      fc.property(anyData(60_000), (data) => void roundTrip(data)),
      { numRuns: 25 },
    );
  });

  it('gives nothing for empty, tiny or random data', () => {
    for (const size of [0, 1, 2, 3, 4, 5, 100, 70_000]) expect(pack(randomBytes(size))).toBeUndefined();
  });

  it('packs a run of any length that pays', () => {
    for (let size = 0; size < 530; size++) {
      const packed = roundTrip(new Uint8Array(size).fill(7));
      if (size >= 16) expect(packed).toBeDefined();
    }
  });

  it('copes with long runs, short periods and two-letter text', () => {
    const random = createRandom();
    const parts = [() => 0, (at) => at % 2, (at) => at % 259, () => random(2), (at) => (at % 4 < 3 ? 0 : at >> 2)];
    const data = concat(...parts.map((byteAt) => Uint8Array.from({ length: 120_000 }, (_, at) => byteAt(at))));
    expect(roundTrip(data)).toBeDefined();
  });

  it('depends on the bytes alone: not on their offset, their neighbours or earlier calls', () => {
    const data = mixedBytes(5000);
    const first = pack(data);
    pack(mixedBytes(70_000, createRandom(3)));
    expectSameBytes(pack(Buffer.from(concat([1], data, data)).subarray(1, 5001)), first);
  });

  // A change here changes every user's archives, so it must be meant.
  it('writes the same stream on every machine', () => {
    const packed = pack(mixedBytes(100_000, createRandom(1)));
    expect(createHash('sha256').update(packed).digest('hex').slice(0, 16)).toBe(DIGESTS[plugin.name][effort]);
  });
});

it.each(['fast', 'best'])('fflate at %s writes streams that our decoder reads, or nothing', (effort) => {
  const data = mixedBytes(100_000);
  expectDecodes(new DecompressDeflate(), fflate.compress(data, { effort }), data);
  for (const size of [0, 1, 5000]) expect(fflate.compress(randomBytes(size), { effort })).toBeUndefined();
});
