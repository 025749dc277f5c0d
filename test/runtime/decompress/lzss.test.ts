import { expect, it } from 'vitest';
import { DecompressLZSS } from '../../../src/runtime/decompress/index.js';
import { randomBytes } from '../../support/random.js';
import { call, concat, expectDecodes, text } from './support.js';

const match = (length, distance) => [(4096 - distance) & 255, ((length - 3) << 4) | ((4096 - distance) >> 8)];
const literalGroups = (bytes) => [...bytes].flatMap((byte, index) => (index % 8 ? [byte] : [0xff, byte]));
const ABABA = concat([0b011], text('ab'), match(3, 2));

it('reads flags from the low end, and matches that overlap their output', () => {
  const stream = concat([0b1011], text('ab'), match(18, 2), text('c'), match(3, 1));
  expectDecodes(new DecompressLZSS(), stream, text(`${'ab'.repeat(10)}cccc`));
});

it('reaches a whole window back, also into buffers that are gone', () => {
  const noise = randomBytes(4096);
  const stream = concat(literalGroups(noise), [0], ...Array(8).fill(match(18, 4096)), literalGroups(noise));
  const data = concat(noise, noise.subarray(0, 144), noise);
  for (const room of [Infinity, 4096, 4097, 1000])
    expectDecodes(new DecompressLZSS(), stream, data, undefined, () => room);
});

it.each([
  ['ok', 5, ABABA, 5],
  ['ok', 0, [], 0],
  ['data-starvation', 6, ABABA, 5],
  ['data-starvation', 5, ABABA.subarray(0, 4), 4],
  ['buffer-too-small', 4, ABABA, 5],
  ['buffer-too-small', 2, ABABA, 3],
  ['buffer-too-small', 5, concat(ABABA, [0]), 5],
])('says %s with room for %i (case %#)', (status, room, input, read) => {
  expect(call(new DecompressLZSS(), room, input)).toMatchObject({ status, read });
});

it.each([0, 400])('refuses a match from before the start until reset, with %i bytes to follow', (more) => {
  const decoder = new DecompressLZSS();
  expectDecodes(decoder, ABABA, text('ababa'));
  decoder.reset();
  const stream = concat([0b011], text('ab'), match(3, 3), new Uint8Array(more));
  expect(call(decoder, 1000, stream)).toMatchObject({ status: 'data-corruption', output: text('ab') });
  expect(call(decoder, 5, ABABA)).toMatchObject({ status: 'data-corruption', read: 0 });
  expectDecodes(decoder, ABABA, text('ababa'));
});
