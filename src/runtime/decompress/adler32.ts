import { wordsOf } from './bytes.js';

const MODULUS = 65521;
/** As many words as can be summed, and their sums summed, within 16 bits to a byte. */
const STRIDE = 64;
const EVEN_BYTES = 0xff00ff;

/** The Adler-32 of RFC 1950, as a signed integer, carried on over the first `count` bytes. It starts at 1. */
export function adler32(checksum: number, bytes: Uint8Array, count: number): number {
  const words = wordsOf(bytes);
  let low = checksum & 0xffff;
  let high = checksum >>> 16;
  let at = 0;
  while (at + STRIDE <= count) {
    // Each of these holds two 16-bit sums, so that one addition serves two bytes.
    let even = 0;
    let odd = 0;
    let evenSums = 0;
    let oddSums = 0;
    for (const end = at + STRIDE; at < end; at += 4) {
      const word = words.getInt32(at, true);
      even = (even + (word & EVEN_BYTES)) | 0;
      odd = (odd + ((word >> 8) & EVEN_BYTES)) | 0;
      evenSums = (evenSums + even) | 0;
      oddSums = (oddSums + odd) | 0;
    }
    // The sums of sums count every byte as if it were first in its word.
    const excess = (odd & 0xffff) + 2 * (even >> 16) + 3 * (odd >> 16);
    high = (high + STRIDE * low + 4 * (addHalves(evenSums) + addHalves(oddSums)) - excess) % MODULUS;
    low = (low + addHalves(even + odd)) % MODULUS;
  }
  for (; at < count; at++) {
    low += bytes[at];
    high += low;
  }
  return ((high % MODULUS) << 16) | (low % MODULUS);
}

function addHalves(pair: number): number {
  return (pair & 0xffff) + (pair >>> 16);
}
