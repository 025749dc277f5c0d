import { RezError } from '../../formats/error.js';
import type { FontPalette } from './color-table.js';

export type Depth = 8 | 15 | 16 | 32;

/** A buffer to draw into. An `ImageData` is one as it is. */
export interface FontTarget {
  readonly data: Uint8Array | Uint8ClampedArray | Uint16Array | Uint32Array;
  readonly width: number;
  readonly height: number;
  /** Pixels from the start of one row to the start of the next. Default: `width`. */
  readonly stride?: number;
  /** 8: palette indices, 15: RGB555, 16: RGB565, 32: the bytes R, G, B, A. Default: what `data`'s type and size say. */
  readonly depth?: Depth;
  /** For depth 8: the palette to match the font's colours to. */
  readonly palette?: FontPalette;
}

/** `right` and `bottom` are the first column and row outside. */
export interface FontClip {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** A target with one array element for each pixel, and the rectangle that may be drawn on. */
export interface Surface extends FontClip {
  readonly pixels: Uint8Array | Uint16Array | Uint32Array;
  /** The same memory, byte by byte. */
  readonly channels: Uint8ClampedArray;
  readonly stride: number;
  readonly depth: Depth;
}

export function createSurface(target: FontTarget, clip: FontClip | undefined): Surface {
  const { data, width, height, stride = width } = target;
  const refuse = (why: string): RezError => new RezError('invalid-argument', `The font's target ${why}.`);
  if (!ArrayBuffer.isView(data) || ![width, height, stride - width].every((n) => Number.isInteger(n) && n >= 0)) {
    throw refuse('needs a typed array as `data`, a whole `width` and `height`, and no `stride` below the width');
  }
  const length = height && stride * (height - 1) + width;
  const depth = target.depth ?? guessDepth(target, length);
  const View = { 8: Uint8Array, 15: Uint16Array, 16: Uint16Array, 32: Uint32Array }[depth];
  if (!View) throw refuse(`has a depth of ${depth}, not 8, 15, 16 or 32`);
  const size = View.BYTES_PER_ELEMENT;
  if (data.byteLength < length * size) throw refuse(`is too small for ${width}x${height} pixels of ${depth} bits`);
  if (data.byteOffset % size) throw refuse(`must start at a multiple of ${size} bytes in its buffer`);

  const within = (edge: number, limit: number): number => Math.min(Math.max(edge, 0), limit) | 0;
  return {
    pixels: new View(data.buffer as ArrayBuffer, data.byteOffset, length),
    channels: new Uint8ClampedArray(data.buffer, data.byteOffset, length * size),
    stride,
    depth,
    left: within(clip?.left ?? 0, width),
    top: within(clip?.top ?? 0, height),
    right: within(clip?.right ?? width, width),
    bottom: within(clip?.bottom ?? height, height),
  };
}

function guessDepth({ data, palette }: FontTarget, length: number): Depth {
  if (data.BYTES_PER_ELEMENT === 1) return !palette && data.length >= 4 * length ? 32 : 8;
  return data.BYTES_PER_ELEMENT === 2 ? 16 : 32;
}

/** Draws rows of 4-bit pixels, which begin at `source[start]`, in all colours but `hidden`. The caller culls. */
export function blit(
  { pixels, stride, left, top, right, bottom }: Surface,
  x: number,
  y: number,
  source: Uint8Array,
  start: number,
  width: number,
  height: number,
  colors: Int32Array,
  hidden: number,
): void {
  const rowSize = (width + 1) >> 1;
  const firstColumn = Math.max(left - x, 0);
  const endColumn = Math.min(right - x, width);
  const endRow = Math.min(bottom - y, height);
  for (let row = Math.max(top - y, 0); row < endRow; row++) {
    let from = start + row * rowSize + (firstColumn >> 1);
    let to = (y + row) * stride + x + firstColumn;
    const last = to + endColumn - firstColumn - 1;
    if (firstColumn & 1) {
      const index = source[from++] & 15;
      if (index !== hidden) pixels[to] = colors[index];
      to++;
    }
    for (; to < last; to += 2) {
      const pair = source[from++];
      if (pair >> 4 !== hidden) pixels[to] = colors[pair >> 4];
      if ((pair & 15) !== hidden) pixels[to + 1] = colors[pair & 15];
    }
    if (to === last && source[from] >> 4 !== hidden) pixels[to] = colors[source[from] >> 4];
  }
}
