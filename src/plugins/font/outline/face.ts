// Everything that is asked of HarfBuzz: it reads the tables, and we draw.
import type * as HarfBuzz from 'harfbuzzjs';
import { RezError } from '../../../formats/error.js';
import type { FontOptions } from '../options.js';
import { unwrap } from './container.js';
import type { Outline, Point } from './outline.js';

const OUTLINE_TABLES = ['glyf', 'CFF ', 'CFF2'];
const [FAMILY_NAME, FULL_NAME, POSTSCRIPT_NAME] = [1, 4, 6];
/** Whatever would replace a glyph: the runtime draws one for each character. */
const SUBSTITUTIONS = ['liga', 'clig', 'calt', 'rlig', 'rclt', 'ccmp', 'locl', 'frac', 'numr', 'dnom', 'rvrn'];
const MAX_POINTS = 1 << 14;

/** One face at one size. All measures are in pixels, with y upwards. */
export class Face {
  readonly #hb: typeof HarfBuzz;
  readonly #font: HarfBuzz.Font;
  readonly #buffer: HarfBuzz.Buffer;
  readonly #features: HarfBuzz.Feature[];
  readonly #size: number;
  readonly #unitsPerEm: number;
  readonly codes: number[];

  static async open(bytes: Uint8Array, size: number, { face: wanted = 0, axes = {} }: FontOptions): Promise<Face> {
    const [hb, { data, faceCount }] = await Promise.all([import('harfbuzzjs'), unwrap(bytes)]);
    const blob = new hb.Blob(data);
    const face = chooseFace(
      Array.from({ length: faceCount }, (_, index) => new hb.Face(blob, index)),
      wanted,
    );
    if (!OUTLINE_TABLES.some((table) => face.referenceTable(table))) {
      throw new RezError('unsupported', 'The font has no outlines. If it is a bitmap font, export it as BDF.');
    }
    const font = new hb.Font(face);
    const known = Object.keys(face.getAxisInfos());
    for (const axis of Object.keys(axes).filter((axis) => !known.includes(axis))) {
      throw new RezError('invalid-argument', `The font has no axis "${axis}". It has ${known.join(', ') || 'none'}.`);
    }
    if (known.length > 0)
      font.setVariations(Object.entries(axes).map(([axis, value]) => new hb.Variation(axis, value)));
    return new Face(hb, font, size);
  }

  private constructor(hb: typeof HarfBuzz, font: HarfBuzz.Font, size: number) {
    this.#hb = hb;
    this.#font = font;
    this.#buffer = new hb.Buffer();
    this.#features = SUBSTITUTIONS.map((tag) => new hb.Feature(tag, 0));
    this.#size = size;
    this.#unitsPerEm = font.face.upem;
    this.codes = [...font.face.collectUnicodes()].filter((code) => font.nominalGlyph(code));
    if (this.codes.length === 0)
      throw new RezError('corrupt', 'The font is damaged, or maps no Unicode character to a glyph.');
  }

  get extents(): { ascent: number; descent: number; gap: number } {
    const { ascender, descender, lineGap } = this.#font.hExtents();
    return { ascent: this.#scale(ascender), descent: this.#scale(-descender), gap: this.#scale(Math.max(0, lineGap)) };
  }

  get isSlanted(): boolean {
    const italicAngle = this.#font.face.referenceTable('post')?.subarray(4, 8);
    return italicAngle?.some(Boolean) ?? false;
  }

  advance(code: number): number {
    return this.#scale(this.#font.glyphHAdvance(this.#font.nominalGlyph(code) ?? 0));
  }

  /** Empty for a character that the font lacks. */
  outline(code: number): Outline {
    const glyph = this.#font.nominalGlyph(code);
    const commands = glyph ? this.#font.glyphToJson(glyph) : [];
    if (commands.length > MAX_POINTS)
      throw new RezError('limit-exceeded', `A glyph has more than ${MAX_POINTS} strokes.`);
    const outline: Point[][] = [];
    for (const { type, values } of commands) {
      if (type === 'M') outline.push([]);
      for (let at = 0; at < values.length; at += 2) {
        outline
          .at(-1)
          ?.push({ x: this.#scale(values[at]), y: this.#scale(values[at + 1]), onCurve: at + 2 === values.length });
      }
    }
    // A contour comes closed, with its first point again at the end.
    return outline.map((contour) => contour.slice(0, -1)).filter((contour) => contour.length > 1);
  }

  /** What to add to the advance of `left` before each of `rights`, whichever table the font keeps it in. */
  kerning(left: number, rights: number[]): number[] {
    const buffer = this.#buffer;
    buffer.reset();
    buffer.addCodePoints(rights.flatMap((right) => [left, right]));
    buffer.setDirection(this.#hb.Direction.LTR);
    buffer.guessSegmentProperties();
    this.#hb.shape(this.#font, buffer, this.#features);
    const positions = buffer.getGlyphPositions();
    if (positions.length !== 2 * rights.length) {
      // The font joins some pair whatever it is told. Halving finds it, and it gets no kerning.
      const half = rights.length >> 1;
      return half ? [...this.kerning(left, rights.slice(0, half)), ...this.kerning(left, rights.slice(half))] : [0];
    }
    const advance = this.advance(left);
    return rights.map((_, pair) => {
      const [first, second] = [positions[2 * pair], positions[2 * pair + 1]];
      return this.#scale(first.xAdvance - first.xOffset + second.xOffset) - advance;
    });
  }

  #scale(units: number): number {
    return (units * this.#size) / this.#unitsPerEm;
  }
}

function chooseFace(faces: HarfBuzz.Face[], wanted: number | string): HarfBuzz.Face {
  const namesOf = (face: HarfBuzz.Face, id: number): string[] =>
    face.listNames().flatMap(({ nameId, language }) => (nameId === id ? face.getName(id, language) : []));
  const named = (id: number): HarfBuzz.Face | undefined =>
    faces.find((face) => namesOf(face, id).some((name) => name.toLowerCase() === String(wanted).toLowerCase()));
  const face =
    typeof wanted === 'number' ? faces[wanted] : (named(FULL_NAME) ?? named(POSTSCRIPT_NAME) ?? named(FAMILY_NAME));
  if (face) return face;
  const list = faces.map((other, index) => `${index} (${other.getName(FULL_NAME, 'en') || 'no name'})`).join(', ');
  throw new RezError('invalid-argument', `The font has no face ${JSON.stringify(wanted)}. It has ${list || 'none'}.`);
}
