/** The tags that lie before, between and after MPEG frames. They may hold anything, false sync words too. */

const ID3V2_HEADER_SIZE = 10;
const ID3V2_HAS_FOOTER = 0x10;
const ID3V1_SIZE = 128;
const APE_HEADER_SIZE = 32;
const APE = { size: 12, flags: 23, hasHeader: 0x80, isHeader: 0x20 };
const LYRICS_FOOTER_SIZE = 15;

/** The most bytes that `tagSize` has to see. */
export const TAG_HEADER_SIZE = APE_HEADER_SIZE;

export function hasText(bytes: Uint8Array, at: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text.charCodeAt(i)) return false;
  return true;
}

/** The size of the ID3v2 tag at `at`, or 0. */
export function id3v2Size(bytes: Uint8Array, at: number): number {
  if (!hasText(bytes, at, 'ID3') || at + ID3V2_HEADER_SIZE > bytes.length) return 0;
  const [version, , flags, ...digits] = bytes.subarray(at + 3, at + ID3V2_HEADER_SIZE);
  if (version < 2 || version > 4 || digits.some((digit) => digit > 127)) return 0;
  const size = digits.reduce((sum, digit) => (sum << 7) | digit);
  return size + ID3V2_HEADER_SIZE * (version === 4 && flags & ID3V2_HAS_FOOTER ? 2 : 1);
}

/** An APE header or footer at `at`: its flags, and the size of the items and footer. */
function readApe(bytes: Uint8Array, at: number): { flags: number; size: number } | undefined {
  if (!hasText(bytes, at, 'APETAGEX') || at + APE_HEADER_SIZE > bytes.length) return undefined;
  const size = new DataView(bytes.buffer, bytes.byteOffset).getUint32(at + APE.size, true);
  return { flags: bytes[at + APE.flags], size };
}

/** The size of the tag that starts at `at`, or 0. ID3v1's mark is so short that it counts only where a frame is due. */
export function tagSize(bytes: Uint8Array, at: number, frameDue: boolean): number {
  const ape = readApe(bytes, at);
  if (ape) return APE_HEADER_SIZE + (ape.flags & APE.isHeader ? ape.size : 0);
  return frameDue && hasText(bytes, at, 'TAG') ? ID3V1_SIZE : id3v2Size(bytes, at);
}

/** The size of the ID3v1, APE or Lyrics3 tag that ends at `end`, or 0. An APE tag need not have a header. */
function trailingTagSize(bytes: Uint8Array, end: number): number {
  const ape = readApe(bytes, end - APE_HEADER_SIZE);
  if (ape) return ape.size + (ape.flags & APE.hasHeader ? APE_HEADER_SIZE : 0);
  const footer = end - LYRICS_FOOTER_SIZE;
  if (hasText(bytes, footer + 6, 'LYRICS200')) {
    const size = Number(String.fromCharCode(...bytes.subarray(footer, footer + 6)));
    return hasText(bytes, footer - size, 'LYRICSBEGIN') ? size + LYRICS_FOOTER_SIZE : 0;
  }
  return end === bytes.length && hasText(bytes, end - ID3V1_SIZE, 'TAG') ? ID3V1_SIZE : 0;
}

/** Where the tags at the end of a file begin. */
export function trailingTagsStart(bytes: Uint8Array): number {
  let end = bytes.length;
  for (let size = trailingTagSize(bytes, end); size > 0 && size <= end; size = trailingTagSize(bytes, end)) end -= size;
  return end;
}
