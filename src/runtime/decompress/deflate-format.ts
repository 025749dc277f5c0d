// The constants of RFC 1951, for the decoder and the compressor.

export const WINDOW = 32768;
export const MIN_MATCH = 3;
export const MAX_MATCH = 258;
export const MAX_CODE_BITS = 15;

export const STORED_BLOCK = 0;
export const FIXED_BLOCK = 1;
export const DYNAMIC_BLOCK = 2;

/** The first alphabet: 256 literals, the end mark, then match lengths. */
export const END_OF_BLOCK = 256;
export const FIRST_LENGTH = 257;
export const LITERAL_SYMBOLS = 286;
export const DISTANCE_SYMBOLS = 30;

/** The alphabet in which a block's header gives code lengths: 0 to 15, then three kinds of repeat. */
export const REPEAT_LAST = 16;
export const REPEAT_ZERO = 17;
export const REPEAT_ZERO_LONG = 18;
export const HEADER_ORDER: readonly number[] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** The bits that follow a header symbol. */
export function repeatExtraBits(symbol: number): number {
  return symbol < REPEAT_LAST ? 0 : symbol === REPEAT_ZERO_LONG ? 7 : symbol - 14;
}

/** How many code lengths a header symbol stands for when those bits are zero. */
export function repeatBase(symbol: number): number {
  return symbol < REPEAT_LAST ? 1 : symbol === REPEAT_ZERO_LONG ? 11 : 3;
}

export function lengthExtraBits(symbol: number): number {
  return symbol < 265 || symbol > 284 ? 0 : (symbol - 261) >> 2;
}

export function lengthBase(symbol: number): number {
  if (symbol > 284) return MAX_MATCH;
  return symbol < 265 ? symbol - 254 : ((4 + ((symbol - 1) & 3)) << lengthExtraBits(symbol)) + MIN_MATCH;
}

export function distanceExtraBits(symbol: number): number {
  return symbol < 2 ? 0 : (symbol >> 1) - 1;
}

export function distanceBase(symbol: number): number {
  return (symbol < 2 ? symbol : (2 + (symbol & 1)) << distanceExtraBits(symbol)) + 1;
}

/** The fixed code has two symbols more in each alphabet, which no stream may use. */
export const FIXED_LITERAL_SYMBOLS = 288;
export const FIXED_DISTANCE_SYMBOLS = 32;

/** Writes the fixed code's lengths: literals, then distances. */
export function fillFixedLengths(lengths: Uint8Array): Uint8Array {
  return lengths.fill(8).fill(9, 144, 256).fill(7, 256, 280).fill(5, FIXED_LITERAL_SYMBOLS);
}

/** The next code of the same length. Codes are sent highest bit first, so they are kept with their bits reversed. */
export function nextCode(code: number, length: number): number {
  const lastZero = 0x80000000 >>> Math.clz32(code ^ ((1 << length) - 1));
  return (code & (lastZero - 1)) | lastZero;
}
