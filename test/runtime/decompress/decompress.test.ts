import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import lzss from '../../../src/plugins/lzss/index.js';
import rle from '../../../src/plugins/rle/index.js';
import { DecompressDeflate, DecompressILBMRLE, DecompressLZSS } from '../../../src/runtime/decompress/index.js';
import { fuzz } from '../../support/fuzz.js';
import { createRandom } from '../../support/random.js';
import {
  anyData,
  call,
  concat,
  decodeInPieces,
  expectDecodes,
  expectSameBytes,
  mixedBytes,
  randomPieces,
} from './support.js';

const SAMPLE = concat(mixedBytes(900), new Uint8Array(300));

describe.each([
  ['LZSS', DecompressLZSS, (data) => lzss.compress(data, { effort: 'best' })],
  ['RLE ', DecompressILBMRLE, (data) => rle.compress(data, { effort: 'best' })],
  ['ZLIB', DecompressDeflate, (data) => deflateSync(data)],
])('the %s decoder', (signature, Decoder, pack) => {
  const decoder = new Decoder();
  const packed = pack(SAMPLE);

  it('has its signature', () => expect(decoder.signature).toBe(signature));

  it('works without a reset when new, and clears its counters on reset', () => {
    const fresh = new Decoder();
    const counters = () => [
      fresh.processedInputSize,
      fresh.processedOutputSize,
      fresh.totalInputSize,
      fresh.totalOutputSize,
    ];
    expect(call(fresh, SAMPLE.length, packed).status).toBe('ok');
    expect(counters()).toEqual([packed.length, SAMPLE.length, packed.length, SAMPLE.length]);
    fresh.reset();
    expect(counters()).toEqual([0, 0, 0, 0]);
  });

  it('resumes at every byte of input', () => {
    for (let split = 0; split < packed.length; split++) {
      decoder.reset();
      const first = call(decoder, SAMPLE.length, packed.subarray(0, split));
      const second = call(decoder, SAMPLE.length - first.output.length, packed.subarray(split));
      expect([first.status, first.read, second.status]).toEqual(['data-starvation', split, 'ok']);
      expectSameBytes(concat(first.output, second.output), SAMPLE);
    }
  });

  it('resumes at every byte of output', () => {
    for (let split = 0; split < SAMPLE.length; split++) {
      decoder.reset();
      const first = call(decoder, split, packed);
      const second = call(decoder, SAMPLE.length - split, packed.subarray(first.read));
      expect([first.status, second.status, decoder.totalInputSize]).toEqual(['buffer-too-small', 'ok', packed.length]);
      expectSameBytes(concat(first.output, second.output), SAMPLE);
    }
  });

  it('goes a byte at a time', () => {
    const one = () => 1;
    expectDecodes(decoder, packed, SAMPLE, one, one);
  });

  it('decodes alike whatever the pieces', () => {
    const property = fc.property(anyData(100_000), fc.nat(), (data, seed) => {
      const stream = pack(data);
      fc.pre(stream !== undefined);
      const random = createRandom(seed);
      expectDecodes(decoder, stream, data);
      expectDecodes(decoder, stream, data, randomPieces(random), randomPieces(random));
    });
    fc.assert(property, { numRuns: 60 });
  });

  it('forgets a stream abandoned at any byte', () => {
    for (let cut = 0; cut < packed.length; cut += 3) {
      decoder.reset();
      call(decoder, cut % 2 ? SAMPLE.length : cut, packed.subarray(0, cut));
      expectDecodes(decoder, packed, SAMPLE);
    }
  });

  it('shares nothing between instances', () => {
    const other = mixedBytes(5000, createRandom(7));
    const otherPacked = pack(other);
    const interrupt = () => {
      expectDecodes(new Decoder(), otherPacked, other);
      return 100;
    };
    expectDecodes(decoder, packed, SAMPLE, interrupt);
  });

  it('gives the same bytes from a damaged stream, whole or in pieces', async () => {
    const random = createRandom();
    const check = (stream) => {
      const whole = decodeInPieces(decoder, stream, 20_000);
      const pieces = decodeInPieces(decoder, stream, 20_000, randomPieces(random), randomPieces(random));
      expect(pieces.status).toBe(whole.status);
      expectSameBytes(pieces.output, whole.output);
    };
    await fuzz([packed, pack(mixedBytes(9000))], check);
  });
});
