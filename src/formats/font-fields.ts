// The fields that the font layouts are made of: little-endian integers of one to four bytes, tags and colours.
import { RezError } from './error.js';
import { channelsOf, type Rgb, rgbAt, rowSize } from './font.js';

export const CODE_POINT_SIZE = 3;
const VERSION = 1;

export function hasTag(bytes: Uint8Array, tag: string, at = 0): boolean {
  return String.fromCharCode(...bytes.subarray(at, at + tag.length)) === tag;
}

export class FieldReader {
  readonly bytes: Uint8Array;
  at = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** Steps over `size` bytes and returns where they start. */
  skip(size: number): number {
    if (this.at + size > this.bytes.length) throw new RezError('truncated', 'The font is cut short, or is no font.');
    this.at += size;
    return this.at - size;
  }

  unsigned(size: number): number {
    const start = this.skip(size);
    let value = 0;
    for (let at = this.at - 1; at >= start; at--) value = value * 256 + this.bytes[at];
    return value;
  }

  signed16(): number {
    return (this.unsigned(2) << 16) >> 16;
  }

  colors(count: number): Rgb[] {
    return Array.from({ length: count }, () => rgbAt(this.bytes, this.skip(3)));
  }

  /** Steps over a tag and its version, if the tag is next. */
  enter(tag: string): boolean {
    if (!hasTag(this.bytes, tag, this.at)) return false;
    this.skip(tag.length);
    const version = this.unsigned(1);
    if (version === VERSION) return true;
    throw new RezError('unsupported', `The font is of version ${version}, and this rezkit reads ${VERSION}.`);
  }
}

export class FieldWriter {
  #buffer = new Uint8Array(1024);
  #size = 0;

  get written(): Uint8Array {
    return this.#buffer.slice(0, this.#size);
  }

  /** Appends `size` zero bytes, for the caller to fill before it writes anything else. */
  reserve(size: number): Uint8Array {
    if (this.#size + size > this.#buffer.length) {
      const larger = new Uint8Array(2 * (this.#size + size));
      larger.set(this.#buffer);
      this.#buffer = larger;
    }
    this.#size += size;
    return this.#buffer.subarray(this.#size - size, this.#size);
  }

  /** Each value in `size` bytes; negative ones in two's complement. */
  integers(size: number, ...values: number[]): void {
    for (const value of values) {
      const field = this.reserve(size);
      for (let at = 0; at < size; at++) field[at] = value >> (8 * at);
    }
  }

  colors(colors: readonly Rgb[]): void {
    this.integers(1, ...colors.flatMap(channelsOf));
  }

  /** Pixels of 4 bits, the left one in the high nibble, each row in whole bytes. */
  rows(pixels: Uint8Array, width: number, height: number): void {
    const size = rowSize(width);
    const rows = this.reserve(size * height);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) rows[y * size + (x >> 1)] |= pixels[y * width + x] << (x & 1 ? 0 : 4);
    }
  }

  begin(tag: string): void {
    this.integers(1, ...Array.from(tag, (letter) => letter.charCodeAt(0)), VERSION);
  }
}
