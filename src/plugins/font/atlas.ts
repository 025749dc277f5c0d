// Fonts that are drawn in one picture: a grid of cells, or a MakeRez sheet.
import { RezError } from '../../formats/error.js';
import { rgbAt, SPACE } from '../../formats/font.js';
import { type Picture, readPicture } from '../picture/index.js';
import { OPAQUE } from '../picture/picture.js';
import { type Cells, gridCells, markedCells } from './atlas-cells.js';
import type { Choose } from './characters.js';
import { BLACK, hex, MAGENTA } from './color.js';
import type { FontOptions } from './options.js';
import {
  ALPHA,
  clearNamed,
  clearWhere,
  cut,
  hasAlpha,
  mostCommon,
  paletteInks,
  soleColor,
  toCoverage,
  toInks,
} from './sheet.js';
import { colorOf, type SourceFont, type SourceGlyph, type Warn } from './source-font.js';

/** The share of glyphs that must have a blank edge of one colour for that to count as the background. */
const GUTTER_SHARE = 0.75;

export async function readAtlas(
  bytes: Uint8Array,
  options: FontOptions,
  choose: Choose,
  warn: Warn,
): Promise<SourceFont> {
  const picture = await readPicture(bytes);
  const cells = findCells(picture, options, warn);
  const color = shadedColor(picture, options);
  const pixelAt = color === undefined ? toInks(picture, options) : toCoverage(picture, ALPHA);
  const glyphs = new Map([...cells].map(([code, cell]) => [code, cut(picture, pixelAt, cell)]));
  const [{ height }] = cells.values();
  const font: SourceFont = { glyphs, height, baseline: height, lineHeight: height, kind: 'colors' };

  if (color !== undefined) Object.assign(font, { kind: 'shapes', color });
  else if (hasAlpha(picture) || options.transparent !== undefined) {
    font.clearColor = picture.indices && firstClearColor(picture);
    clearNamed(font, picture, options, warn);
  } else clearBackground(font, picture, options, warn);
  font.glyphs = new Map(choose(glyphs.keys()).map((code) => [code, glyphs.get(code) as SourceGlyph]));
  return font;
}

function findCells(picture: Picture, options: FontOptions, warn: Warn): Cells {
  const { cell, markers, chars, first } = options;
  const refuse = (message: string): RezError => new RezError('invalid-argument', message);
  if (cell && markers) throw refuse('Give `cell` for a grid or `markers` for a MakeRez sheet, not both.');
  if (chars !== undefined && first !== undefined) throw refuse('Give `chars` or `first`, not both.');
  if (cell) return gridCells(picture, cell, options, warn);
  if (markers) return markedCells(picture, markers, options, warn);
  throw refuse(
    `Say where the glyphs are in this ${picture.width}x${picture.height} picture: \`cell: [width, height]\` for a grid, or \`markers\` for a MakeRez sheet.`,
  );
}

/** One colour with soft edges, as programs that draw text save it, is a font of shapes. So is one to be recoloured. */
function shadedColor(picture: Picture, { color, transparent }: FontOptions): number | undefined {
  const isSoft = (value: number, at: number): boolean => at % 4 === ALPHA && value > 0 && value < OPAQUE;
  if (transparent !== undefined || !hasAlpha(picture)) return undefined;
  return color !== undefined || picture.rgba.some(isSoft) ? soleColor(picture) : undefined;
}

function firstClearColor({ rgba }: Picture): number | undefined {
  for (let at = 0; at < rgba.length; at += 4) if (rgba[at + ALPHA] === 0) return rgbAt(rgba, at);
  return undefined;
}

/** For an opaque picture whose transparent colour was not named. */
function clearBackground(font: SourceFont, picture: Picture, options: FontOptions, warn: Warn): void {
  const glyphs = [...font.glyphs.values()];
  const indexZero = picture.indices && paletteInks(picture)[0];

  if (options.markers && indexZero !== undefined && options.markers.color === undefined) {
    clearWhere(font, (ink) => ink === indexZero);
    font.clearColor = indexZero;
    return;
  }
  // Subpixel glyphs fill their cells, and black is the only colour that lights nothing.
  if (glyphs.every(({ width }) => width === 1)) {
    clearWhere(font, (ink) => colorOf(ink) === BLACK);
    return;
  }
  const space = font.glyphs.get(SPACE);
  const evident = (space && uniform(space.pixels)) ?? gutter(glyphs);
  const [first] = options.palette ?? [];
  const isUsed = (ink: unknown): ink is number => glyphs.some(({ pixels }) => pixels.includes(ink as number));
  const background = evident ?? [first, indexZero, MAGENTA, BLACK].find(isUsed);
  if (background === undefined) {
    const example = hex(colorOf(mostCommon(glyphs[0].pixels).value));
    warn(
      `Nothing is transparent. Name the background, as in \`transparent: "${example}"\`, or say \`transparent: none\`.`,
    );
  } else {
    clearWhere(font, (ink) => ink === background);
  }
}

function uniform(pixels: Int32Array): number | undefined {
  return pixels.every((pixel) => pixel === pixels[0]) ? pixels[0] : undefined;
}

/** The ink of the blank column or row that keeps most glyphs from touching the next. */
function gutter(glyphs: SourceGlyph[]): number | undefined {
  const edges = [
    ({ pixels, width }: SourceGlyph) => pixels.filter((_, at) => at % width === width - 1),
    ({ pixels, width }: SourceGlyph) => pixels.filter((_, at) => at % width === 0),
    ({ pixels, width }: SourceGlyph) => pixels.subarray(-width),
  ];
  for (const edgeOf of edges) {
    const { value, count } = mostCommon(glyphs.flatMap((glyph) => uniform(edgeOf(glyph)) ?? []));
    if (count >= GUTTER_SHARE * glyphs.length) return value;
  }
  return undefined;
}
