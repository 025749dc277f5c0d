// A pixel font at its own size needs no hinting, and any would deform it.
import { codesOf } from '../characters.js';
import type { Face } from './face.js';
import type { Outline } from './outline.js';

/** In pixels. An em's units seldom divide evenly by the font's size, so its corners are rounded. */
const TOLERANCE = 0.06;
const SAMPLE = codesOf('HEAOSxaeons0238');

const isWhole = (position: number): boolean => Math.abs(position - Math.round(position)) < TOLERANCE;

export function liesOnGrid(outline: Outline): boolean {
  return outline.length > 0 && outline.every((contour) => contour.every(({ x, y }) => isWhole(x) && isWhole(y)));
}

/** Its few glyphs that are off the grid, and its spaces, must then keep to the same heights and widths. */
export function isPixelFont(face: Face): boolean {
  const codes = SAMPLE.filter((code) => face.glyphs.has(code));
  return codes.filter((code) => liesOnGrid(face.outline(code))).length > 0.75 * codes.length;
}
