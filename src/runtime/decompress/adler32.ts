import { viewOf } from '../../formats/bytes.js';

/** The Adler-32 of RFC 1950, as a signed integer, carried on over the first `count` bytes. It starts at 1. */
export function adler32(checksum: number, bytes: Uint8Array, count: number): number {
  const modulus = 65521;
  // Few enough bytes that neither sum outgrows 31 bits.
  const stride = 2048;
  const words = viewOf(bytes);
  let low = checksum & 0xffff;
  let high = checksum >>> 16;
  for (let at = 0; at < count; low %= modulus, high %= modulus) {
    const end = Math.min(count, at + stride);
    for (; at < end - 3; at += 4) {
      // With two bytes 16 bits apart, the top half of one product is their weighted sum: here by 4, 3, 2 and 1.
      const word = words.getInt32(at, true);
      const even = word & 0xff00ff;
      const odd = (word >> 8) & 0xff00ff;
      high = (high + (low << 2) + ((Math.imul(even, 0x40002) + Math.imul(odd, 0x30001)) >> 16)) | 0;
      low = (low + (Math.imul(even + odd, 0x10001) >> 16)) | 0;
    }
    for (; at < end; high += low) low += bytes[at++];
  }
  return (high << 16) | low;
}
