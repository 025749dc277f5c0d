import { constants, deflateRawSync, deflateSync, inflateRawSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { adler32 } from '../../../src/runtime/decompress/adler32.js';
import { DecompressDeflate } from '../../../src/runtime/decompress/index.js';
import { fuzz } from '../../support/fuzz.js';
import { createRandom, randomBytes } from '../../support/random.js';
import {
  anyData,
  call,
  concat,
  decodeInPieces,
  expectDecodes,
  expectSameBytes,
  mixedBytes,
  randomPieces,
  text,
} from './support.js';

const decoder = new DecompressDeflate();
const DATA = mixedBytes(700);
const PACKED = deflateSync(DATA);
const ROOM = 100_000;
const HEADER = [0x78, 0x9c];

/** Wraps deflate blocks, with the right checksum if zlib can read them, so that only the blocks are judged. */
function wrap(blocks) {
  try {
    const { buffer, engine } = inflateRawSync(blocks, { info: true });
    return concat(HEADER, blocks.subarray(0, engine.bytesWritten), deflateSync(buffer, { level: 0 }).subarray(-4));
  } catch {
    return concat(HEADER, blocks);
  }
}

/** Checks that we accept a stream exactly if zlib does, with the same output and input consumed. */
function expectSameAsZlib(stream, ...pieces) {
  const ours = decodeInPieces(decoder, stream, ROOM, ...pieces);
  let theirs: { buffer; engine };
  try {
    theirs = inflateSync(stream, { info: true, windowBits: 15, maxOutputLength: ROOM });
  } catch (error) {
    if (error.code === 'Z_DATA_ERROR') expect(ours.status).toBe('data-corruption');
    else expect(ours.status).not.toBe('ok');
    return ours.status;
  }
  expect([ours.status, ours.read]).toEqual(['ok', theirs.engine.bytesWritten]);
  expectSameBytes(ours.output, theirs.buffer);
  return ours.status;
}

/** Bytes from fields: `[value, bits]` goes lowest bit first, and a string is a Huffman code. */
function packBits(...fields) {
  const bits = fields.flatMap((field) =>
    typeof field === 'string'
      ? [...field].map(Number)
      : Array.from({ length: field[1] }, (_, bit) => (field[0] >> bit) & 1),
  );
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  for (const [at, bit] of bits.entries()) bytes[at >> 3] |= bit << (at & 7);
  return bytes;
}

/** The start of a final block with the given code lengths, by symbol. Each is sent as itself, in four bits. */
function dynamicHeader(literals, distances, literalCount = 286, distanceCount = 30) {
  const send = (lengths, count) =>
    Array.from({ length: count }, (_, symbol) => (lengths[symbol] ?? 0).toString(2).padStart(4, '0'));
  return [
    [0b101, 3],
    [literalCount - 257, 5],
    [distanceCount - 1, 5],
    [15, 4],
    [0, 9],
    ...Array(16).fill([4, 3]),
    ...send(literals, literalCount),
    ...send(distances, distanceCount),
  ];
}

it('decodes whatever zlib writes', () => {
  const options = fc.record({
    level: fc.nat(9),
    strategy: fc.nat(constants.Z_FIXED),
    memLevel: fc.integer({ min: 1, max: 9 }),
    windowBits: fc.integer({ min: 9, max: 15 }),
    flush: fc.constantFrom(constants.Z_NO_FLUSH, constants.Z_SYNC_FLUSH),
  });
  const property = fc.property(anyData(150_000), options, fc.nat(), (data, settings, seed) => {
    const packed = deflateSync(data, settings);
    const random = createRandom(seed);
    expectDecodes(decoder, packed, data);
    expectDecodes(decoder, packed, data, randomPieces(random), randomPieces(random));
  });
  fc.assert(property);
});

it('decodes the longest codes with the most extra bits, from a whole window back', () => {
  const noise = randomBytes(32768);
  const ramp = Array.from({ length: 14 }, (_, index) => index + 1);
  const header = dynamicHeader({ ...ramp, 256: 15, 284: 15 }, { ...ramp, 28: 15, 29: 15 });
  const match = ['1'.repeat(15), [31, 5], '1'.repeat(15), [8191, 13], '0'];
  const block = packBits(...header, ...Array(16).fill(match).flat(), `${'1'.repeat(14)}0`);
  const stream = wrap(concat([0, 0, 0x80, 0xff, 0x7f], noise, block));
  for (const size of [Infinity, 1, 5000]) {
    const piece = () => size;
    expect(expectSameAsZlib(stream, piece, piece)).toBe('ok');
  }
});

describe('at the end of the stream', () => {
  it('waits for the checksum after the output is full', () => {
    decoder.reset();
    expect(call(decoder, DATA.length, PACKED.subarray(0, -4))).toMatchObject({
      status: 'data-starvation',
      output: DATA,
    });
    const statuses = [...PACKED.subarray(-4)].map((byte) => call(decoder, 0, [byte]).status);
    expect(statuses).toEqual(['data-starvation', 'data-starvation', 'data-starvation', 'ok']);
  });

  it('takes nothing that follows it', () => {
    decoder.reset();
    expect(call(decoder, ROOM, concat(PACKED, PACKED))).toEqual({ status: 'ok', read: PACKED.length, output: DATA });
    expect(call(decoder, ROOM, PACKED)).toEqual({ status: 'ok', read: 0, output: text('') });
  });

  it('needs no room for empty data', () => expectDecodes(decoder, deflateSync(text('')), text('')));

  it('stays corrupt after a wrong checksum', () => {
    decoder.reset();
    expect(call(decoder, ROOM, concat(PACKED.subarray(0, -1), [~PACKED.at(-1)])).status).toBe('data-corruption');
    expect(call(decoder, ROOM, PACKED)).toMatchObject({ status: 'data-corruption', read: 0 });
  });
});

describe('like zlib', () => {
  const AB_END = { 97: 2, 98: 2, 256: 2, 257: 2 };
  const FIXED = [0b011, 3];
  const FIXED_A = '10010001';

  it.each([
    ['one distance code', [...dynamicHeader(AB_END, { 0: 1 }), '00', '11', '0', '10']],
    ['no distance code', [...dynamicHeader(AB_END, {}), '00', '10']],
    ['only an end mark', [...dynamicHeader({ 256: 1 }, {}), '0']],
  ])('accepts %s', (_, fields) => expect(expectSameAsZlib(wrap(packBits(...fields)))).toBe('ok'));

  it.each([
    ['block type 3', [[0b111, 3]]],
    ['a stored size that its complement contradicts', ['10000000', [1, 16], [1, 16]]],
    ['length symbol 286', [FIXED, FIXED_A, '11000110']],
    ['distance symbol 30', [FIXED, FIXED_A, '0000001', '11110']],
    ['a match from before the start', [FIXED, FIXED_A, '0000001', '00001']],
    ['too many literal symbols', dynamicHeader(AB_END, {}, 287)],
    ['too many distance symbols', dynamicHeader(AB_END, {}, 286, 31)],
    ['no end mark', dynamicHeader({ 97: 1, 98: 1 }, {})],
    ['too many codes', dynamicHeader({ 97: 1, 98: 1, 256: 15 }, {})],
    ['too few codes', dynamicHeader({ 97: 1, 256: 2 }, {})],
    ['too few distance codes', dynamicHeader(AB_END, { 0: 2 })],
    ['the unused half of a lone code', [...dynamicHeader(AB_END, { 0: 1 }), '00', '11', '1']],
    ['a match without distance codes', [...dynamicHeader(AB_END, {}), '00', '11', '0']],
    ['a repeat of nothing', ['101', [0, 14], [1, 3], [1, 3], [0, 6], '0']],
    ['a repeat past the last symbol', ['101', [0, 14], [0, 3], [1, 3], [1, 3], [0, 3], '1', [127, 7], '1', [127, 7]]],
  ])('rejects %s', (_, fields) => {
    const stream = concat(HEADER, packBits(...fields), new Uint8Array(20));
    expect(() => inflateSync(stream)).toThrow(/invalid|too many/);
    for (const size of [Infinity, 1]) expect(expectSameAsZlib(stream, () => size)).toBe('data-corruption');
  });

  it('judges every header', () => {
    const stream = deflateSync(text('a'));
    const accepted = [];
    for (let header = 0; header < 0x10000; header++) {
      stream.writeUInt16BE(header);
      decoder.reset();
      if (decoder.process(new Uint8Array(1), stream) === 'ok') accepted.push(Buffer.from(stream));
    }
    // Eight window sizes by four levels.
    expect(accepted).toHaveLength(32);
    for (const good of accepted) expect(inflateSync(good).toString()).toBe('a');
  });

  it('judges every flipped bit', () => {
    const packed = deflateSync(mixedBytes(300));
    for (let bit = 0; bit < 8 * packed.length; bit++) {
      expectSameAsZlib(packed.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte)));
    }
  });

  it('judges damaged blocks', async () => {
    const settings = [{}, { level: 0 }, { strategy: constants.Z_FIXED }, { memLevel: 1 }];
    const samples = settings.map((options) => deflateRawSync(mixedBytes(3000), options));
    await fuzz(samples, (blocks) => expectSameAsZlib(wrap(blocks)), 1000);
  });
});

it('sums Adler-32 without overflow, and carries it on', () => {
  const bytes = new Uint8Array(300_001).fill(255);
  const expected = deflateSync(bytes).subarray(-4).readInt32BE();
  for (const split of [0, 1, 255, 257, 2049, 300_001]) {
    expect(adler32(adler32(1, bytes, split), bytes.subarray(split), bytes.length - split)).toBe(expected);
  }
});
