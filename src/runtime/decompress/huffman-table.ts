import { MAX_CODE_BITS, nextCode } from './deflate-format.js';

/**
 * A table entry has the code's length in its low 4 bits, then the count of extra bits in 4, then the flags, and the
 * symbol's value from bit 16 up.
 */
export const CODE_BITS = 15;
export const LITERAL = 0x100;
export const MATCH = 0x200;
export const END = 0x400;
export const VALUE_SHIFT = 16;

/** Codes this short are found in the table's first entries, which stay in the processor's cache. */
const QUICK_BITS = 10;
const QUICK_MASK = 1023;
/** An entry without flags: a code that stands for nothing. */
const UNUSED = 1;

export function makeEntry(flag: number, value: number, extraBits: number): number {
  return (value << VALUE_SHIFT) | flag | (extraBits << 4);
}

export function extraBitsOf(entry: number): number {
  return (entry >> 4) & 15;
}

/** The entry for the code that starts at the lowest of `bits`. */
export function lookUp(entries: Int32Array, mask: number, bits: number): number {
  const entry = entries[bits & QUICK_MASK];
  return (entry & CODE_BITS) > QUICK_BITS ? entries[bits & mask] : entry;
}

/** Decodes a canonical Huffman code by direct look-up. */
export class HuffmanTable {
  readonly entries: Int32Array = new Int32Array(1 << MAX_CODE_BITS);
  mask = 0;
  readonly #meanings: number[];
  /** The symbols of each code length, as linked lists. */
  readonly #first = new Int16Array(MAX_CODE_BITS + 1);
  readonly #next: Int16Array;

  /** `meaning` gives a symbol's entry, without the code's length. */
  constructor(symbols: number, meaning: (symbol: number) => number) {
    this.#meanings = Array.from({ length: symbols }, (_, symbol) => meaning(symbol));
    this.#next = new Int16Array(symbols);
  }

  /** Takes on the code with the given lengths. Like zlib, it refuses gaps unless no code is longer than a bit. */
  build(lengths: Uint8Array, start: number, count: number): boolean {
    const entries = this.entries;
    const first = this.#first.fill(-1);
    const next = this.#next;
    let longest = 0;
    for (let symbol = count - 1; symbol >= 0; symbol--) {
      const length = lengths[start + symbol];
      next[symbol] = first[length];
      first[length] = symbol;
      if (length > longest) longest = length;
    }
    const bits = Math.max(longest, QUICK_BITS);
    let free = 1;
    entries[0] = UNUSED;
    for (let length = 1, code = 0; length <= bits; length++) {
      // One more bit doubles the table; the shorter codes hold whatever that bit is.
      entries.copyWithin(1 << (length - 1), 0, 1 << (length - 1));
      free *= 2;
      for (let symbol = first[length]; symbol >= 0; symbol = next[symbol]) {
        if (--free < 0) return false;
        entries[code] = this.#meanings[symbol] | length;
        code = nextCode(code, length);
      }
    }
    this.mask = (1 << bits) - 1;
    return free === 0 || longest <= 1;
  }
}
