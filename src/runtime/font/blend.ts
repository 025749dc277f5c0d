import { channelsOf, type FontOpacity, type PackedGlyph, rowSize } from '../../formats/font.js';
import { ALPHA_LEVELS } from '../../formats/font-opacity.js';
import { FONT4_COLORS } from '../../formats/font4.js';
import type { ColorScheme } from './color-table.js';
import type { Surface } from './surface.js';

const FULL = 0xff;
/** Red, green and blue multiplied by alpha, and then alpha. */
const SHADE_SIZE = 4;

/** Draws glyphs with soft edges over what a target of 15, 16 or 32 bits already shows. */
export class Blender {
  readonly #opacity: FontOpacity;
  /** For each colour at each level. */
  readonly #shades = new Uint8ClampedArray(FONT4_COLORS * ALPHA_LEVELS * SHADE_SIZE);

  constructor(opacity: FontOpacity) {
    this.#opacity = opacity;
  }

  /** A colour that the game has replaced is opaque: it was chosen for the game's own background. */
  setColors(own: readonly number[], { rgb, overrides }: ColorScheme): void {
    const backdrop = channelsOf(this.#opacity.backdrop);
    this.#shades.fill(FULL);
    for (const [index, color] of own.entries()) {
      if (rgb[index] !== color || overrides[index] !== undefined) continue;
      for (const [level, alpha] of this.#opacity.alphas.entries()) {
        const ink = channelsOf(color).map((value, channel) => value - (backdrop[channel] * (FULL - alpha)) / FULL);
        this.#shades.set([...ink, alpha], (index * ALPHA_LEVELS + level) * SHADE_SIZE);
      }
    }
  }

  /** Like `blit`. `bytes` are the font's, which hold the glyph's levels if it has any. */
  draw(
    surface: Surface,
    x: number,
    y: number,
    { width, start, levelsStart }: PackedGlyph,
    height: number,
    rows: Uint8Array,
    bytes: Uint8Array,
    colors: Int32Array,
    hidden: number,
  ): void {
    const { pixels, stride, left, top, right, bottom, depth } = surface;
    const shades = this.#shades;
    const rowsStart = rows === bytes ? start : 0;
    const endColumn = Math.min(right - x, width);
    for (let row = Math.max(top - y, 0); row < Math.min(bottom - y, height); row++) {
      const rowOffset = row * rowSize(width);
      for (let column = Math.max(left - x, 0); column < endColumn; column++) {
        const offset = rowOffset + (column >> 1);
        const shift = column & 1 ? 0 : 4;
        const index = (rows[rowsStart + offset] >> shift) & 15;
        if (index === hidden) continue;
        const level = levelsStart === undefined ? index : (bytes[levelsStart + offset] >> shift) & 15;
        const shade = (index * ALPHA_LEVELS + level) * SHADE_SIZE;
        const to = (y + row) * stride + x + column;
        if (shades[shade + 3] === FULL) pixels[to] = colors[index];
        else if (depth === 32) blendBytes(surface.channels, 4 * to, shades, shade);
        else pixels[to] = blendWord(pixels[to], depth - 10, shades, shade);
      }
    }
  }
}

/** The target may be partly transparent itself, as a new ImageData is. */
function blendBytes(channels: Uint8ClampedArray, at: number, shades: Uint8ClampedArray, shade: number): void {
  const showing = (channels[at + 3] * (FULL - shades[shade + 3])) / FULL;
  const alpha = shades[shade + 3] + showing;
  for (let channel = 0; channel < 3; channel++)
    channels[at + channel] = (shades[shade + channel] * FULL + channels[at + channel] * showing) / alpha;
  channels[at + 3] = alpha;
}

function blendWord(word: number, greenBits: number, shades: Uint8ClampedArray, shade: number): number {
  const showing = FULL - shades[shade + 3];
  return (
    blendField(word, 5 + greenBits, 5, shades[shade], showing) |
    blendField(word, 5, greenBits, shades[shade + 1], showing) |
    blendField(word, 0, 5, shades[shade + 2], showing)
  );
}

function blendField(word: number, shift: number, bits: number, ink: number, showing: number): number {
  const most = (1 << bits) - 1;
  return Math.min(most, Math.round((ink * most + ((word >> shift) & most) * showing) / FULL)) << shift;
}
