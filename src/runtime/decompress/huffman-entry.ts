// An entry in a decoding table has the code's length in its low 4 bits, then the count of extra bits in 4, then the
// flags, and the symbol's value from bit 16 up.

export const CODE_BITS = 15;
export const LITERAL = 0x100;
export const MATCH = 0x200;
export const END = 0x400;
export const VALUE_SHIFT = 16;

/** Codes this short are found in the table's first entries, which stay in the processor's cache. */
export const QUICK_BITS = 10;
export const QUICK_MASK = 1023;
/** An entry without flags: a code that stands for nothing. */
export const UNUSED = 1;
export const NO_ENTRY = 0;

export function makeEntry(flag: number, value: number, extra: number): number {
  return (value << VALUE_SHIFT) | flag | (extra << 4);
}

export function extraBitsOf(entry: number): number {
  return (entry >> 4) & 15;
}

/** The entry for the code that starts at the lowest of `bits`. */
export function lookUp(entries: Int32Array, mask: number, bits: number): number {
  const entry = entries[bits & QUICK_MASK];
  return (entry & CODE_BITS) > QUICK_BITS ? entries[bits & mask] : entry;
}
