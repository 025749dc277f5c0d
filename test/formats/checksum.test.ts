import { expect, it } from 'vitest';
import { checksum } from '../../src/formats/checksum.js';

const ramp = (length) => Uint8Array.from({ length }, (_, index) => index * 7 + 200);

// From xxhsum -H0, the reference implementation.
it.each([
  [0, 0x02cc5d05],
  [1, 0xaa3f48a5],
  [3, 0x1edd848a],
  [4, 0x810d8d44],
  [15, 0x2eb16f7a],
  [16, 0x288abbb9],
  [17, 0x089db473],
  [31, 0xd015cbe1],
  [32, 0x1bf7b212],
  [100, 0xfa11d889],
  [70001, 0xbc587d93],
])('is the xxHash32 of %i bytes', (length, wanted) => {
  expect(checksum(ramp(length))).toBe(wanted);
});

it('reads a view at any offset of its buffer', () => {
  const bytes = ramp(100);
  expect(checksum(bytes.subarray(3, 90))).toBe(checksum(bytes.slice(3, 90)));
});
