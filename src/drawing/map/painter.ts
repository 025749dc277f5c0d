import { RezError } from '../../formats/error.js';
import type { Bitmap, Size } from '../bitmap.js';
import { inverse, type Transform } from './transform.js';

/** Counts each pixel once for every tile that covers it. A small map of huge tiles could otherwise take hours. */
const MAX_PAINTED = 2 ** 31;
/** Settles which of two pixels is taken when a pixel's centre falls on the line between them. */
const NUDGE = 1e-6;

/** Paints sprites over one another, without smoothing. */
export class Painter {
  readonly picture: Bitmap;
  #painted = 0;

  constructor({ width, height }: Size) {
    this.picture = { width, height, rgba: new Uint8Array(4 * width * height) };
  }

  /** `placement` takes the sprite's pixels to the picture's. */
  paint(sprite: Bitmap, placement: Transform, opacity: number): void {
    const [a, b, c, d, e, f] = placement;
    const [left, right] = span(e, a * sprite.width, c * sprite.height, this.picture.width);
    const [top, bottom] = span(f, b * sprite.width, d * sprite.height, this.picture.height);
    this.#fill(sprite, placement, opacity, [left, top, right, bottom], [false, false]);
  }

  /** As `paint`, but the sprite repeats to the picture's edges along the axes that `repeats` names. */
  repeat(sprite: Bitmap, placement: Transform, opacity: number, repeats: [x: boolean, y: boolean]): void {
    const { width, height } = this.picture;
    const [a, , , d, e, f] = placement;
    const [left, right] = repeats[0] ? [0, width] : span(e, a * sprite.width, 0, width);
    const [top, bottom] = repeats[1] ? [0, height] : span(f, 0, d * sprite.height, height);
    this.#fill(sprite, placement, opacity, [left, top, right, bottom], repeats);
  }

  #fill(sprite: Bitmap, placement: Transform, opacity: number, box: number[], repeats: boolean[]): void {
    const [left, top, right, bottom] = box;
    if (!(left < right && top < bottom)) return;
    this.#count((right - left) * (bottom - top));
    const { width, height, rgba: source } = sprite;
    const { width: pitch, rgba: target } = this.picture;
    const [a, b, c, d, e, f] = inverse(placement);
    const [repeatsX, repeatsY] = repeats;
    // Tiled's opacity has 255 steps, and is rounded down.
    const strength = ((Math.floor(Math.min(opacity, 1) * 0x100) * 0xff) >> 8) / 0xff;
    for (let y = top; y < bottom; y++) {
      const rowU = a / 2 + c * (y + 0.5) + e - NUDGE;
      const rowV = b / 2 + d * (y + 0.5) + f - NUDGE;
      for (let x = left; x < right; x++) {
        let u = Math.floor(a * x + rowU);
        let v = Math.floor(b * x + rowV);
        if (repeatsX) u -= width * Math.floor(u / width);
        if (repeatsY) v -= height * Math.floor(v / height);
        if (u >= 0 && u < width && v >= 0 && v < height)
          blend(source, 4 * (v * width + u), target, 4 * (y * pitch + x), strength);
      }
    }
  }

  #count(pixels: number): void {
    this.#painted += pixels;
    if (this.#painted <= MAX_PAINTED) return;
    const limit = MAX_PAINTED.toLocaleString('en-US');
    throw new RezError('limit-exceeded', `Its tiles cover more than ${limit} pixels in all. Draw one layer at a time.`);
  }
}

/** The pixels from 0 to `size` that two edges reach along one axis, from the corner where they meet. */
function span(corner: number, first: number, second: number, size: number): [start: number, end: number] {
  const start = corner + Math.min(first, 0) + Math.min(second, 0);
  const end = corner + Math.max(first, 0) + Math.max(second, 0);
  return [Math.max(Math.floor(start), 0), Math.min(Math.ceil(end), size)];
}

/** The source's colours are multiplied by their alpha, and the target's are not. */
function blend(source: Uint8Array, from: number, target: Uint8Array, to: number, strength: number): void {
  const alpha = source[from + 3] * strength;
  if (alpha <= 0) return;
  const showing = target[to + 3] * (1 - alpha / 0xff);
  const total = alpha + showing;
  const [over, under] = [(0xff * strength) / total, showing / total];
  target[to] = source[from] * over + target[to] * under + 0.5;
  target[to + 1] = source[from + 1] * over + target[to + 1] * under + 0.5;
  target[to + 2] = source[from + 2] * over + target[to + 2] * under + 0.5;
  target[to + 3] = total + 0.5;
}
