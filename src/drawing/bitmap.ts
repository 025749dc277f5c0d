export interface Size {
  width: number;
  height: number;
}

export interface Rectangle extends Size {
  x: number;
  y: number;
}

/** Red, green, blue and alpha for each pixel, row by row from the top. */
export interface Bitmap extends Size {
  rgba: Uint8Array;
}

/** Red, green, blue and alpha, each from 0 to 1. */
export type Tint = readonly number[];

export const NO_TINT: Tint = [1, 1, 1, 1];

/** Multiplies a tint by a colour of Tiled's: `#rrggbb` or `#aarrggbb`. */
export function mixTint(tint: Tint, color = ''): Tint {
  const match = /^#?([\da-f]{2})?([\da-f]{2})([\da-f]{2})([\da-f]{2})$/i.exec(color);
  if (!match) return tint;
  const [, alpha = 'ff', red, green, blue] = match;
  return [red, green, blue, alpha].map((digits, channel) => (tint[channel] * Number.parseInt(digits, 16)) / 0xff);
}

/**
 * A part of a picture, tinted and with its colours multiplied by their alpha, as `Painter` takes it.
 * It rounds where Tiled does, since faint pixels would otherwise come out in other colours.
 */
export function cutSprite(picture: Bitmap, { x, y, width, height }: Rectangle, tint: Tint): Bitmap {
  const rgba = new Uint8Array(4 * width * height);
  const isTinted = tint.some((factor) => factor < 1);
  const [factors, tintAlpha] = [tint.map((factor) => Math.round(factor * 0xff)), Math.round(tint[3] * 0xff)];
  for (let row = 0, to = 0; row < height; row++) {
    for (let column = 0, from = 4 * ((y + row) * picture.width + x); column < width; column++, from += 4, to += 4) {
      const alpha = picture.rgba[from + 3];
      for (let channel = 0; channel < 3; channel++) {
        const level = times(picture.rgba[from + channel], alpha);
        // Tiled tints a pixel as it would look on white.
        rgba[to + channel] = isTinted
          ? times(times(times(level + 0xff - alpha, factors[channel]), alpha), tintAlpha)
          : level;
      }
      rgba[to + 3] = times(alpha, tintAlpha);
    }
  }
  return { width, height, rgba };
}

function times(a: number, b: number): number {
  return Math.round((a * b) / 0xff);
}
