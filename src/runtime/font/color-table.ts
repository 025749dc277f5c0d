import { channelsOf, nearestColor, type Rgb, rgbAt } from '../../formats/font.js';
import { FONT4_COLORS } from '../../formats/font4.js';
import type { Depth } from './surface.js';

/** Up to 256 RGB triples, as a `palette` resource holds them. */
export type FontPalette = ArrayLike<number>;

/** Red, green and blue; or a pixel as the target has them: a palette index, a 15- or 16-bit word, or 0xRRGGBB. */
export type FontColor = number | readonly [red: number, green: number, blue: number];

/** What a font's colours are to be, whatever they are drawn on. Never changed, so saved states can share it. */
export interface ColorScheme {
  readonly rgb: readonly Rgb[];
  /** By colour index, what `setColor` put in the place of `rgb`. */
  readonly overrides: readonly (FontColor | undefined)[];
  readonly palette: readonly Rgb[] | undefined;
}

export function toColors(triples: ArrayLike<number>, limit: number): Rgb[] {
  const length = Math.min(Math.floor(triples.length / 3), limit);
  return Array.from({ length }, (_, index) => rgbAt(triples, 3 * index));
}

/** Fills `table` with the value to store in the target for each colour index. */
export function fillColorTable(table: Int32Array, { rgb, overrides, palette }: ColorScheme, depth: Depth): void {
  for (let index = 0; index < FONT4_COLORS; index++) {
    const color = overrides[index];
    if (typeof color === 'number') table[index] = depth === 32 ? toRgba(color) : color;
    else if (depth === 8 && !palette) table[index] = index;
    else table[index] = toPixel(color ? rgbAt(color, 0) : (rgb[index] ?? 0), depth, palette ?? []);
  }
}

function toPixel(color: Rgb, depth: Depth, palette: readonly Rgb[]): number {
  const [red, green, blue] = channelsOf(color);
  if (depth === 15) return ((red >> 3) << 10) | ((green >> 3) << 5) | (blue >> 3);
  if (depth === 16) return ((red >> 3) << 11) | ((green >> 2) << 5) | (blue >> 3);
  if (depth === 32) return toRgba(color);
  // Entry 0 often means "transparent" to a game, so it is the last to be considered.
  return (nearestColor(color, [...palette.slice(1), palette[0]]) + 1) % palette.length;
}

/** Goes through bytes, so that the word is right in either byte order. */
function toRgba(color: Rgb): number {
  return new Int32Array(Uint8Array.of(...channelsOf(color), 0xff).buffer)[0];
}
