import { viewOf } from './archive.js';

const PRIME_1 = 0x9e3779b1;
const PRIME_2 = 0x85ebca77;
const PRIME_3 = 0xc2b2ae3d;
const PRIME_4 = 0x27d4eb2f;
const PRIME_5 = 0x165667b1;
const STRIPE_SIZE = 16;

const rotate = (value: number, bits: number): number => (value << bits) | (value >>> -bits);

const mix = (state: number, input: number, inputPrime: number, bits: number, statePrime: number): number =>
  Math.imul(rotate((state + Math.imul(input, inputPrime)) | 0, bits), statePrime);

/** xxHash32 with seed 0. It finds damage; it is no defence against someone who means to forge data. */
export function checksum(bytes: Uint8Array): number {
  const { length } = bytes;
  const view = viewOf(bytes);
  let at = length - (length % STRIPE_SIZE);
  let hash = (at ? hashStripes(view, at) : PRIME_5) + length;
  for (; at + 4 <= length; at += 4) hash = mix(hash, view.getInt32(at, true), PRIME_3, 17, PRIME_4);
  for (; at < length; at++) hash = mix(hash, bytes[at], PRIME_5, 11, PRIME_1);
  hash = Math.imul(hash ^ (hash >>> 15), PRIME_2);
  hash = Math.imul(hash ^ (hash >>> 13), PRIME_3);
  return (hash ^ (hash >>> 16)) >>> 0;
}

function hashStripes(view: DataView, end: number): number {
  let a = (PRIME_1 + PRIME_2) | 0;
  let b = PRIME_2 | 0;
  let c = 0;
  let d = -PRIME_1 | 0;
  for (let at = 0; at < end; at += STRIPE_SIZE) {
    a = mix(a, view.getInt32(at, true), PRIME_2, 13, PRIME_1);
    b = mix(b, view.getInt32(at + 4, true), PRIME_2, 13, PRIME_1);
    c = mix(c, view.getInt32(at + 8, true), PRIME_2, 13, PRIME_1);
    d = mix(d, view.getInt32(at + 12, true), PRIME_2, 13, PRIME_1);
  }
  return rotate(a, 1) + rotate(b, 7) + rotate(c, 12) + rotate(d, 18);
}
