// From a picture's pixels to a font's: which are clear, and whether the rest are colours or only coverage.
import { RezError } from '../../formats/error.js';
import { type Rgb, rgbAt } from '../../formats/font.js';
import type { Picture } from '../picture/index.js';
import { OPAQUE } from '../picture/picture.js';
import { BLACK, hex, mix } from './color.js';
import type { FontOptions } from './options.js';
import { CLEAR, colorOf, reframe, type SourceFont, type SourceGlyph, type Warn } from './source-font.js';

const MAX_DUPLICATES = 0x7f;
const HALF_OPAQUE = 0x80;

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

export function hasAlpha({ rgba }: Picture): boolean {
  for (let at = 3; at < rgba.length; at += 4) if (rgba[at] !== OPAQUE) return true;
  return false;
}

/** The ink of each palette index. */
export function paletteInks({ palette = new Uint8Array() }: Picture): number[] {
  const colors = Array.from({ length: 256 }, (_, index) => rgbAt(palette, 3 * index));
  return colors.map((color, index) => {
    const earlier = colors.slice(0, index).filter((other) => other === color).length;
    return color | (Math.min(earlier, MAX_DUPLICATES) << 24);
  });
}

/** Every pixel as an ink. Those that are partly transparent are laid over the background. */
export function toInks(picture: Picture, { background = BLACK, palette, quantize }: FontOptions): Int32Array {
  const { rgba, indices } = picture;
  const inks = paletteInks(picture);
  // Blends would not be in a given palette.
  const blends = !palette || quantize;
  return new Int32Array(rgba.length / 4).map((_, pixel) => {
    const alpha = rgba[4 * pixel + 3];
    if (alpha < (blends ? 1 : HALF_OPAQUE)) return CLEAR;
    if (blends && alpha < OPAQUE) return mix(background, rgbAt(rgba, 4 * pixel), alpha);
    return indices ? inks[indices[pixel]] : rgbAt(rgba, 4 * pixel);
  });
}

export function toCoverage({ rgba }: Picture, channel: number): Int32Array {
  return new Int32Array(rgba.length / 4).map((_, pixel) => rgba[4 * pixel + channel] || CLEAR);
}

/** The colour of all that is visible, if there is only one. */
export function soleColor({ rgba }: Picture): Rgb | undefined {
  let color: Rgb | undefined;
  for (let at = 0; at < rgba.length; at += 4) {
    if (rgba[at + 3] === 0) continue;
    color ??= rgbAt(rgba, at);
    if (rgbAt(rgba, at) !== color) return undefined;
  }
  return color;
}

export function cut(pixels: Int32Array, size: Picture, { x, y, width, height }: Rectangle, page?: string): SourceGlyph {
  const whole = { width: size.width, height: size.height, left: 0, top: 0, advance: width, pixels };
  return { ...reframe(whole, x, y, width, height), left: 0, top: 0, origin: { x, y, page } };
}

/** Makes the pixels clear whose ink is `isClear`, and returns whether there were any. */
export function clearWhere(font: SourceFont, isClear: (ink: number) => boolean): boolean {
  let found = false;
  for (const { pixels } of font.glyphs.values()) {
    for (let at = 0; at < pixels.length; at++) {
      if (pixels[at] === CLEAR || !isClear(pixels[at])) continue;
      font.clearColor = colorOf(pixels[at]);
      pixels[at] = CLEAR;
      found = true;
    }
  }
  return found;
}

/** Applies the `transparent` option. */
export function clearNamed(font: SourceFont, picture: Picture, { transparent }: FontOptions, warn: Warn): void {
  if (transparent === undefined || transparent === 'none') return;
  if (typeof transparent === 'number') {
    if (!clearWhere(font, (ink) => colorOf(ink) === transparent) && !hasAlpha(picture)) {
      warn(`No glyph has a pixel of ${hex(transparent)}, the \`transparent\` colour.`);
    }
    font.clearColor = transparent;
  } else if (picture.indices) {
    const clearInk = paletteInks(picture)[transparent.index];
    clearWhere(font, (ink) => ink === clearInk);
  } else {
    throw new RezError(
      'invalid-argument',
      'The picture has no palette, so give `transparent` as a colour, not an index.',
    );
  }
}

export function mostCommon(values: Iterable<number>): { value: number; count: number } {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  let most = { value: CLEAR, count: 0 };
  for (const [value, count] of counts) if (count > most.count) most = { value, count };
  return most;
}
