import { channelsOf, type PackedFont, type PackedGlyph } from '../../formats/font.js';
import { codeRange } from '../../formats/font4.js';
import { lineEnd, nextLine, wrapText } from './line-breaks.js';

/** The rectangle that drawing a text may touch. It starts at the pen's row, and `left` pixels from its column. */
export interface TextBounds {
  left: number;
  width: number;
  height: number;
}

/** How many of a string's elements a code point takes. */
export function stepOver(code: number): number {
  return code > 0xffff ? 2 : 1;
}

/** The half of a font that measures. Characters that the font lacks take no room. */
export abstract class FontMetrics {
  /** @internal */
  declare protected layout: PackedFont;
  /** The width that `#fit` measured last: a second result, kept here so that measuring allocates nothing. */
  #fittedWidth = 0;

  /** Of every glyph, in pixels. */
  get height(): number {
    return this.layout.height;
  }

  /** Rows above the baseline; `height` if the source did not say. */
  get baseline(): number {
    return this.layout.baseline;
  }

  /** How far a line break moves the pen down. */
  get lineHeight(): number {
    return this.layout.lineHeight;
  }

  set lineHeight(pixels: number) {
    this.layout.lineHeight = pixels;
  }

  /** The lowest code point in the font. */
  get firstChar(): number {
    return codeRange(this.layout.glyphs).first;
  }

  /** How many code points there are from the lowest to the highest. */
  get count(): number {
    return codeRange(this.layout.glyphs).count;
  }

  /** The font's own colours. */
  get colors(): [red: number, green: number, blue: number][] {
    return this.layout.colors.map(channelsOf);
  }

  /** Whether a character or code point draws, or at least moves the pen. */
  has(char: string | number): boolean {
    return this.glyphOf(char) !== undefined;
  }

  /** The width of the widest line. */
  getPixelWidth(text: string): number {
    let widest = 0;
    for (let start = 0; start < text.length; ) {
      const end = lineEnd(text, start);
      widest = Math.max(widest, this.lineWidth(text, start, end));
      start = nextLine(text, end);
    }
    return widest;
  }

  /** The same as `getPixelWidth`. */
  getPixelWidthString(text: string): number {
    return this.getPixelWidth(text);
  }

  getPixelWidthChar(char: string | number): number {
    return this.glyphOf(char)?.advance ?? 0;
  }

  getPixelWidthNumber(value: number | bigint): number {
    return this.getPixelWidth(String(value));
  }

  getPixelHeight(text: string): number {
    let height = this.height;
    for (let end = lineEnd(text, 0); end < text.length; end = lineEnd(text, nextLine(text, end))) {
      height += this.lineHeight;
    }
    return height;
  }

  /** The text's width and height, grown to take in any ink that hangs over its ends, as in italics. */
  getBounds(text: string): TextBounds {
    let left = 0;
    let right = 0;
    for (const line of text.split(/[\r\n]/)) {
      let pen = 0;
      let previous: PackedGlyph | undefined;
      for (const char of line) {
        const glyph = this.glyphOf(char);
        if (!glyph) continue;
        pen += this.#gap(previous, glyph);
        left = Math.min(left, pen + glyph.left);
        right = Math.max(right, pen + glyph.left + glyph.width);
        pen += glyph.advance;
        previous = glyph;
      }
    }
    return { left, width: right - left, height: this.getPixelHeight(text) };
  }

  /** How much of the first line fits in `width` pixels, as a length to `slice` the text to. */
  charsForPixelWidth(text: string, width: number): number {
    return this.#fit(text, 0, lineEnd(text, 0), width);
  }

  /** Breaks text into lines of at most `width` pixels: between words, or within one that is wider than a line. */
  wrap(text: string, width: number): string[] {
    return wrapText(text, (paragraph, start) => this.#fit(paragraph, start, paragraph.length, width));
  }

  /** @internal */
  glyphOf(char: string | number): PackedGlyph | undefined {
    const code = typeof char === 'number' ? char : (char.codePointAt(0) ?? -1);
    return this.layout.glyphs.get(code) ?? this.substitute(code);
  }

  /** @internal What to draw for a character that the font lacks. */
  protected abstract substitute(code: number): PackedGlyph | undefined;

  /** @internal */
  protected lineWidth(text: string, start: number, end: number): number {
    this.#fit(text, start, end, Infinity);
    return this.#fittedWidth;
  }

  #fit(text: string, start: number, end: number, limit: number): number {
    let width = 0;
    let previous: PackedGlyph | undefined;
    let at = start;
    while (at < end) {
      const code = text.codePointAt(at) as number;
      const glyph = this.glyphOf(code);
      if (glyph) {
        const wider = width + this.#gap(previous, glyph) + glyph.advance;
        if (wider > limit) break;
        width = wider;
        previous = glyph;
      }
      at += stepOver(code);
    }
    this.#fittedWidth = width;
    return at;
  }

  #gap(previous: PackedGlyph | undefined, { code }: PackedGlyph): number {
    return previous ? this.layout.spacing + (previous.kerning?.get(code) ?? 0) : 0;
  }
}
