import fc from 'fast-check';
import { expect } from 'vitest';
import { createRandom } from '../../support/random.js';

const GUARD = 0xa5;
const GUARD_SIZE = 11;

export const text = (value) => new TextEncoder().encode(value);
export const concat = (...parts) => new Uint8Array(Buffer.concat(parts.map((part) => new Uint8Array(part))));

/** Quicker than `toEqual` on long arrays. */
export function expectSameBytes(actual, expected) {
  if (Buffer.compare(actual, expected) !== 0) expect(actual).toEqual(expected);
}

/** Data with a bit of everything: noise, few distinct bytes, runs, and copies from near and far. */
export function mixedBytes(size, random = createRandom()) {
  const bytes = new Uint8Array(size);
  for (let at = 0; at < size; ) {
    const end = Math.min(size, at + 1 + random(random(8) ? 12 : 600));
    const kind = at === 0 ? 0 : random(5);
    const distance = 1 + random(Math.min(at, [0, 0, 1, 9, 40_000][kind]));
    for (; at < end; at++)
      bytes[at] = kind === 0 ? random(256) : kind === 1 ? random(random(16)) : bytes[at - distance];
  }
  return bytes;
}

export const anyData = (maxSize) =>
  fc
    .tuple(fc.oneof(fc.nat(300), fc.nat(maxSize)), fc.nat())
    .map(([size, seed]) => mixedBytes(size, createRandom(seed)));

/** One call, on views at odd offsets. Fails if anything but the bytes it reports was written. */
export function call(decoder, room, input) {
  const arena = new Uint8Array(room + 2 * GUARD_SIZE).fill(GUARD);
  const source = concat([GUARD], input, [GUARD]).subarray(1, -1);
  const status = decoder.process(arena.subarray(GUARD_SIZE, GUARD_SIZE + room), source);
  const { processedInputSize: read, processedOutputSize: written } = decoder;
  const output = arena.slice(GUARD_SIZE, GUARD_SIZE + written);
  if (read > input.length || written > room) throw new Error(`Counted ${read} in and ${written} out`);
  const used = arena.fill(GUARD, GUARD_SIZE, GUARD_SIZE + (status === 'data-corruption' ? room : written));
  if (!Buffer.alloc(arena.length, GUARD).equals(used)) throw new Error('Wrote outside its output');
  source.fill(GUARD);
  return { status, read, output };
}

/** Decodes up to `size` bytes in pieces, until the decoder can get no further. `next*` give each piece's size. */
export function decodeInPieces(decoder, packed, size, nextInput = () => Infinity, nextRoom = () => Infinity) {
  const output = new Uint8Array(size);
  let read = 0;
  let written = 0;
  decoder.reset();
  for (;;) {
    const input = packed.subarray(read, read + nextInput());
    const room = Math.min(size - written, nextRoom());
    const offeredAll = input.length === packed.length - read && room === size - written;
    const step = call(decoder, room, input);
    const couldMove = (input.length > 0 || read === packed.length) && (room > 0 || written === size);
    const stuck = couldMove && step.read + step.output.length === 0;
    output.set(step.output, written);
    read += step.read;
    written += step.output.length;
    if (decoder.totalInputSize !== read || decoder.totalOutputSize !== written) throw new Error('Wrong totals');
    if (offeredAll || stuck || step.status === 'data-corruption')
      return { status: step.status, read, output: output.subarray(0, written) };
  }
}

export function expectDecodes(decoder, packed, data, nextInput?, nextRoom?) {
  const { status, read, output } = decodeInPieces(decoder, packed, data.length, nextInput, nextRoom);
  expect([status, read]).toEqual(['ok', packed.length]);
  expectSameBytes(output, data);
}

/** Piece sizes from 0 up, mostly small, and now and then everything that is left. */
export function randomPieces(random) {
  const scale = [5, 60, 700, 50_000][random(4)];
  return () => (random(100) ? random(scale) : Infinity);
}
