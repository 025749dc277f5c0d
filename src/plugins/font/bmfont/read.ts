import { RezError } from '../../../formats/error.js';
import { MAX_CODE_POINT, type Rgb } from '../../../formats/font.js';
import type { PluginContext } from '../../../pipeline/plugin.js';
import { type Picture, readPicture } from '../../picture/index.js';
import { type Choose, nameOf } from '../characters.js';
import { charsetNamed } from '../charsets.js';
import { BLACK, MAGENTA } from '../color.js';
import type { FontOptions } from '../options.js';
import { ALPHA, clearNamed, clearWhere, cut, hasAlpha, RED, soleColor, toCoverage, toInks } from '../sheet.js';
import {
  blankGlyph,
  checkFontSize,
  checkGlyphSize,
  colorOf,
  kern,
  type SourceFont,
  type SourceGlyph,
} from '../source-font.js';
import type { BmChar, Description } from './description.js';

/** Where a packed font keeps a glyph, by `chnl`. */
const PACKED_CHANNELS: Record<number, number | undefined> = { 1: 2, 2: 1, 4: RED, 8: ALPHA };

interface Page {
  file: string;
  picture: Picture;
  /** If the page holds only shapes: the channel with their coverage. */
  channel?: number;
  color?: Rgb;
}

export async function readBmFont(
  description: Description,
  options: FontOptions,
  choose: Choose,
  context: PluginContext,
): Promise<SourceFont> {
  const { lineHeight, base = 0, codePage } = description;
  if (!lineHeight || lineHeight < 0 || description.chars.length === 0) {
    throw new RezError('corrupt', 'The BMFont file has no line height or no characters. Export it again.');
  }
  const toUnicode = codePage ? charsetNamed(`windows-${codePage}`) : undefined;
  const codeOf = (id: number): number => (id >= 0 && id <= 0xff ? toUnicode?.(id) : undefined) ?? id;
  const byCode = new Map(
    description.chars.filter(({ id }) => id >= 0 && id <= MAX_CODE_POINT).map((char) => [codeOf(char.id), char]),
  );
  const chars = new Map(
    choose(byCode.keys())
      .sort((a, b) => a - b)
      .map((code) => [code, byCode.get(code) as BmChar]),
  );
  for (const [code, { width, height, xadvance }] of chars)
    checkGlyphSize(`The glyph of ${nameOf(code)}`, width, height, xadvance);
  const inked = [...chars.values()].filter(hasPixels);
  checkFontSize(inked.reduce((sum, { width, height }) => sum + width * height, 0));

  const pages = new Map<number, Page>();
  for (const id of new Set(inked.map(({ page }) => page))) pages.set(id, await readPage(description, id, context));
  const [firstPage] = pages.values();
  const isPacked = inked.some(({ chnl }) => PACKED_CHANNELS[chnl] !== undefined);
  const isShapes =
    isPacked || [...pages.values()].every(({ channel, color }) => channel !== undefined && color === firstPage.color);
  const kind = isShapes && (isPacked || !hasKeyColor(options)) ? 'shapes' : 'colors';

  const cutGlyph = createCutter(pages, kind, options);
  const glyphs = new Map([...chars].map(([code, char]) => [code, cutGlyph(code, char)]));
  for (const { first, second, amount } of options.kerning === false ? [] : description.kernings) {
    kern(glyphs, codeOf(first), codeOf(second), amount);
  }
  const font: SourceFont = {
    glyphs,
    height: lineHeight,
    baseline: base,
    lineHeight,
    kind,
    color: isPacked ? undefined : firstPage?.color,
  };
  if (kind === 'colors' && firstPage) clearBackground(font, firstPage.picture, options, context);
  return font;
}

function hasPixels({ width, height }: BmChar): boolean {
  return width > 0 && height > 0;
}

/** Shapes lie on black or on nothing, so naming another transparent colour says that the pages are not shapes. */
function hasKeyColor({ transparent }: FontOptions): boolean {
  return transparent !== undefined && transparent !== BLACK;
}

async function readPage({ pages }: Description, id: number, context: PluginContext): Promise<Page> {
  const file = pages.get(id);
  if (!file) throw new RezError('corrupt', `The BMFont file has characters on page ${id}, but names no such page.`);
  try {
    // A path from the artist's own disk means nothing here, but its last part does.
    const picture = await readPicture(await context.readSibling(file.replace(/^(?:[a-z]:|[\\/]).*[\\/]/i, '')));
    return { file, picture, ...findShapes(picture) };
  } catch (error) {
    if (!(error instanceof RezError)) throw error;
    const why =
      error.code === 'not-found' ? 'is missing. Put it beside the BMFont file.' : `cannot be used. ${error.message}`;
    throw new RezError(error.code, `Page ${id}, "${file}", ${why}`, { cause: error });
  }
}

/** Shapes come as grey on black, as the same value in all four channels, or as one colour with alpha. */
function findShapes(picture: Picture): Pick<Page, 'channel' | 'color'> {
  const { rgba } = picture;
  const equalChannels = (count: number): boolean =>
    rgba.every((value, at) => at % 4 >= count || value === rgba[at & ~3]);
  if (!hasAlpha(picture)) return equalChannels(3) ? { channel: RED } : {};
  if (equalChannels(4)) return { channel: ALPHA };
  const color = soleColor(picture);
  return color === undefined ? {} : { channel: ALPHA, color };
}

function createCutter(
  pages: Map<number, Page>,
  kind: SourceFont['kind'],
  options: FontOptions,
): (code: number, char: BmChar) => SourceGlyph {
  return (code, char) => {
    const page = pages.get(char.page);
    if (!page || !hasPixels(char)) return blankGlyph(char.xadvance);
    const { picture, file, channel = ALPHA } = page;
    const { x, y, width, height } = char;
    // Padding may poke out of the page a little; a glyph that starts outside means a wrong page.
    if (
      x + width / 2 > picture.width ||
      y + height / 2 > picture.height ||
      Math.min(x + width / 2, y + height / 2) < 0
    ) {
      throw new RezError(
        'corrupt',
        `The glyph of ${nameOf(code)} lies outside "${file}", which is ${picture.width}x${picture.height}. Export both again.`,
      );
    }
    const pixelAt =
      kind === 'shapes' ? toCoverage(picture, PACKED_CHANNELS[char.chnl] ?? channel) : toInks(picture, options);
    return { ...cut(picture, pixelAt, char, file), left: char.xoffset, top: char.yoffset, advance: char.xadvance };
  };
}

function clearBackground(font: SourceFont, picture: Picture, options: FontOptions, context: PluginContext): void {
  if (options.transparent !== undefined) clearNamed(font, picture, options, (message) => context.warn(message));
  else if (!hasAlpha(picture) && ![MAGENTA, BLACK].some((key) => clearWhere(font, (ink) => colorOf(ink) === key))) {
    context.warn("Nothing is transparent. Name the pages' background with `transparent`.");
  }
}
