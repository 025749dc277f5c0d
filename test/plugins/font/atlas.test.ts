import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import font4 from '../../../src/plugins/font4/index.js';
import palette from '../../../src/plugins/palette/index.js';
import { RezFile } from '../../../src/runtime/rez/rez-file.js';
import { runPlugin } from '../../support/run-plugin.js';
import { build3, build4, encodePng, indexedPng, png } from './support.js';

const fixture = (name) => readFileSync(new URL(`../../fixtures/makerez/${name}`, import.meta.url));
const AB = png(['R..GG.', 'RR..G.']);
const GRID = { cell: [3, 2], chars: 'AB' };

describe('a MakeRez sheet', () => {
  const SHEET = { markers: { x: 0, y: 0, height: 15 }, first: 32, count: 95 };

  test.each(['png', 'bmp', 'pcx', 'tga', 'gif', 'lbm'])('gives the bytes of MakeRez from %s', async (extension) => {
    const rez = await RezFile.open(new Uint8Array(fixture('expected/font.rez')));
    const source = fixture(`font.${extension}`);
    expect(await runPlugin(font4, source, SHEET)).toMatchObject({ data: await rez.read(1), warnings: [] });
    expect((await runPlugin(palette, source)).data).toEqual(await rez.read(6));
  });

  test('starts anywhere, ends at the edge, and keeps equal palette entries apart', async () => {
    const source = indexedPng(['000000', '032044', '010100'], 'KRKGB');
    const { show, font } = await build4(source, { markers: { x: 1, y: 1, height: 1 }, chars: 'ab' });
    expect([show('a'), show('b')]).toEqual([['GK'], ['.BB']]);
    expect(font.colors).toHaveLength(4);
  });

  test('hides index 0 even if the file makes another index transparent outside the glyphs', async () => {
    const source = indexedPng(['020', '133'], 'BRGK', { tRNS: [255, 255, 255, 0] });
    expect((await build4(source, { markers: { height: 1 }, chars: 'a' })).show('a')).toEqual(['.G.']);
  });

  test('may be true colour', async () => {
    expect((await build4(png(['R.GG.', 'M.M..']), { markers: { height: 1 }, chars: 'ab' })).show('ba')).toEqual([
      'GG.R.',
    ]);
    const noted = png(['R.GG.', '.YM..']);
    await expect(build4(noted, { markers: { height: 1 } })).rejects.toThrow('markers.color');
    expect((await build4(noted, { markers: { height: 1, color: 'magenta' }, chars: 'ab' })).show('b')).toEqual(['GG.']);
  });

  test('names what is wrong with its markers', async () => {
    await expect(build4(fixture('font.png'), { ...SHEET, count: 120 })).rejects.toThrow(
      /Too few markers: 120 .* row 15 has 95/,
    );
    await expect(build4(fixture('font.png'), { markers: { height: 16 } })).rejects.toThrow('outside the 664x16');
  });
});

describe('a grid', () => {
  test("is exactly Burgerlib's layout, with empty slots for gaps and nothing after the colours", async () => {
    const { data, warnings } = await build4(AB, { cell: [3, 2], chars: 'CA' });
    const header = [2, 0, 3, 0, 65, 0, 3, 0, 3, 8, 0, 12, 0, 12, 0, 16, 0];
    expect([...data]).toEqual([...header, 0x22, 0, 0x02, 0, 0x10, 0, 0x11, 0, 3, 0, 0, 0, 255, 0, 0, 0, 255, 0]);
    expect(warnings).toEqual([]);
  });

  test.each([
    { cell: '3x2', first: 'A' },
    { cell: [3, 2], first: 65, count: 2 },
    { cell: '3, 2', first: 'U+0041' },
  ])('takes %j', async (options) => expect((await build4(AB, options)).data).toEqual((await build4(AB, GRID)).data));

  test('takes a line of characters for each row, short or not, and steps over gaps and margins', async () => {
    const source = png(['.....', '.R.G.', '.....', '.B.Y.', '.....']);
    for (const chars of ['a\n😀d\n', ['a', '😀d'], 'a 😀d']) {
      expect((await build4(source, { cell: 1, gap: 1, margin: 1, chars })).show('d😀a')).toEqual(['YBR']);
    }
  });

  test.each([build3, build4])('may be proportional', async (build) => {
    const source = png(['.R.GG....']);
    const { show } = await build(source, { cell: [3, 1], chars: 'AB ', proportional: true, spaceWidth: 2 });
    expect(show('AB A')[0]).toMatch(/^R\.GG\.\.\.\.R\.?$/);
  });

  test('reports a character given twice', async () => {
    const { show, warnings } = await build4(AB, { cell: [3, 2], chars: 'AA' });
    expect(show('A')).toEqual(['R..', 'RR.']);
    expect(warnings).toEqual([expect.stringContaining('repeats "A"')]);
  });

  test.each([
    [{ cell: [4, 2] }, 'The picture is 6x2, which a cell of 4x2 does not divide'],
    [{ cell: [3, 2], chars: 'ABC' }, /3 characters, but .* only 2 cells/],
    [{}, 'Say where the glyphs are'],
    [{ ...GRID, first: 65 }, 'not both'],
    [{ cell: [3, 0] }, 'Write [width, height]'],
    [{ ...GRID, transparent: 'mauve' }, '"mauve" is no colour'],
    [{ ...GRID, palette: ['red'] }, 'The pixel at (3, 0), in the glyph of "B" (U+0042), is #00ff00'],
  ])('refuses %j', (options, message) => expect(build4(AB, options)).rejects.toThrow(message));
});

describe('transparency', () => {
  const ONE = { cell: [3, 1], chars: 'A' };

  test.each(['#ff00ff', 'FF00FF', '#f0f', 'Magenta', [255, 0, 255], 'rgb(255, 0, 255)', '0xff00ff'])(
    'is named as %j',
    async (transparent) => expect((await build4(png(['KM#']), { ...ONE, transparent })).show('A')).toEqual(['K.#']),
  );

  test('is named by index, or switched off', async () => {
    expect((await build4(indexedPng(['012'], 'RGG'), { ...ONE, transparent: '2' })).show('A')).toEqual(['RG.']);
    expect((await build4(png(['KM#']), { ...ONE, transparent: 'none' })).show('A')).toEqual(['KM#']);
    expect((await build4(png(['KM#']), { ...ONE, transparent: 'red' })).warnings[0]).toContain('#ff0000');
  });

  test.each([
    ['the space', png(['K#K###']), { cell: [3, 1], chars: 'A ' }, 'K.K'],
    ['a gutter', png(['K###KK##']), { cell: [4, 1], chars: 'AB' }, 'K...'],
    ['index 0', indexedPng(['101'], 'BK'), ONE, 'K.K'],
    ['black, however much ink lines up', png(['#K#']), ONE, '#.#'],
  ])('of an opaque picture goes by %s', async (_, source, options, row) => {
    expect((await build4(source, options)).show('A')).toEqual([row]);
  });

  test('says so if it finds none', async () => {
    const { show, warnings } = await build4(png(['RGB']), ONE);
    expect([show('A'), warnings]).toEqual([['RGB'], [expect.stringContaining('Nothing is transparent')]]);
  });

  test('makes a ramp of one colour with soft edges, which may be recoloured', async () => {
    const row = Array.from({ length: 256 }, (_, alpha) => [alpha === 191 ? 254 : 255, 255, 255, alpha]).flat();
    const source = encodePng({ width: 256, height: 1, rows: [row] });
    const { font } = await build4(source, { cell: [128, 1], color: 'red' });
    expect(font.colors).toEqual(Array.from({ length: 16 }, (_, step) => [17 * step, 0, 0]));
  });
});

describe('colours', () => {
  const reds = (count) => {
    const row = Array.from({ length: count }, (_, x) => [255 - (x % 256), x >> 8, 9, 255]).flat();
    return encodePng({ width: count + 1, height: 1, rows: [[...row, 0, 0, 0, 0]] });
  };

  test('keep the order of `palette`', async () => {
    const { font, show, warnings } = await build4(AB, { ...GRID, palette: ['black', 'blue', 'lime', 'red'] });
    expect(font.colors.flat()).toEqual([0, 0, 0, 0, 0, 255, 0, 255, 0, 255, 0, 0]);
    expect([show('AB'), warnings]).toEqual([['R..GG.', 'RR..G.'], []]);
  });

  test('never lose the ink that `palette` puts first', async () => {
    const options = { ...GRID, palette: ['red', 'lime'] };
    const [three, four] = [await build3(AB, options), await build4(AB, options)];
    for (const { show } of [three, four]) expect(show('AB')).toEqual(['R..GG.', 'RR..G.']);
    expect([three.font.colors[0], three.warnings]).toEqual([[255, 0, 0], []]);
    expect(four.warnings).toEqual([expect.stringContaining('start at 1')]);
  });

  test.each([
    [build3, 8],
    [build4, 16],
  ])('are counted when too many, and quantized on request', async (build, limit) => {
    expect((await build(reds(limit - 1), { cell: [limit, 1] })).font.colors).toHaveLength(limit);
    await expect(build(reds(40), { cell: [41, 1] })).rejects.toThrow(/41 colours .* `quantize: true`/);

    const { font, show } = await build(reds(40), { cell: [41, 1], quantize: true });
    show(' ');
    expect(font.colors).toHaveLength(limit);
    for (let x = 0; x < 40; x++) expect(Math.abs(font.target.data[4 * x] - (255 - x))).toBeLessThanOrEqual(40 / limit);
    expect(font.target.data.at(-1)).toBe(0);
  });

  test('are quantized onto a palette', async () => {
    const options = { ...GRID, palette: ['transparent', 'yellow', 'cyan'], quantize: true };
    expect((await build4(png(['R..BB.', 'RR..B.']), options)).show('AB')).toEqual(['Y..CC.', 'YY..C.']);
  });

  test('make a palette resource of a true-colour picture', async () => {
    const { data } = await runPlugin(palette, AB);
    expect([...data]).toEqual([255, 0, 0, 0, 255, 0, ...Array(762).fill(0)]);
    await expect(runPlugin(palette, reds(600))).rejects.toThrow(/600 colours.*quantize/);
    const reduced = (await runPlugin(palette, reds(600), { quantize: true })).data;
    expect(reduced.filter((level, at) => at % 3 === 2 && level === 9).length).toBeGreaterThan(250);
  });
});

describe('charsFrom', () => {
  const files = {
    'text/a.txt': Buffer.from('\ufeffB\r\n', 'utf16le'),
    'text/b.json': '"\\u0041"',
    'old.txt': Buffer.from([0x41, 0xe9]),
    'lower.txt': 'b b',
  };

  test('keeps what is used and reports what is lacking', async () => {
    const { font, warnings } = await build4(AB, { ...GRID, charsFrom: 'text/a.txt' }, { files });
    expect([font.has('A'), font.has('B'), warnings]).toEqual([false, true, []]);
    const both = await build4(AB, { ...GRID, charsFrom: ['text/*.json', 'old.txt'] }, { files });
    expect([both.font.has('A'), both.font.has('B')]).toEqual([true, false]);
    expect(both.warnings).toEqual([expect.stringContaining('Windows-1252'), expect.stringContaining('"é" (U+00E9)')]);
  });

  test('reads the escapes of JSON, and adds to `ranges`', async () => {
    const { font } = await build4(AB, { ...GRID, charsFrom: '**/*.json', ranges: 'B-C' }, { files });
    expect([font.has('A'), font.has('B')]).toEqual([true, true]);
  });

  test('keeps the capitals that font3 draws lower case with', async () => {
    const { font, warnings } = await build3(AB, { ...GRID, charsFrom: 'lower.txt' }, { files });
    expect([font.has('A'), font.has('b'), warnings]).toEqual([false, true, []]);
  });

  test('fails if it matches no file, or leaves no character', async () => {
    await expect(build4(AB, { ...GRID, charsFrom: '*.po' }, { files })).rejects.toThrow('no file matches "*.po"');
    await expect(build4(AB, { ...GRID, charsFrom: 'lower.txt' }, { files })).rejects.toThrow('No character is left');
  });
});

describe('the extended layout', () => {
  test.each([
    ['A😀', 'beyond U+FFFF'],
    ['A한', 'too far apart'],
  ])('takes %s, with a note', async (chars, why) => {
    const { data, show, warnings } = await build4(AB, { cell: [3, 2], chars });
    expect(show(chars)).toEqual(['R..GG.', 'RR..G.']);
    expect(warnings).toEqual([expect.stringMatching(/^C\+\+ Burgerlib cannot draw/)]);
    expect(warnings[0]).toContain(why);
    expect([...data.subarray(2, 8)], 'Burgerlib sees a font of no glyphs').toEqual([0, 0, 0, 0, 2, 0]);
    await expect(build4(AB, { cell: [3, 2], chars, layout: 'burgerlib' })).rejects.toThrow(why);
    expect(await build4(AB, { cell: [3, 2], chars, layout: 'extended' })).toMatchObject({ data, warnings: [] });
  });

  test('begins exactly where the last offset would overflow', async () => {
    const column = (width, height) =>
      build4(png(Array(height).fill('#'.padEnd(width, '.'))), { cell: [width, height] });
    expect((await column(38, 3449)).warnings).toEqual([]);
    expect((await column(254, 516)).warnings[0]).toContain('64 KiB');
    expect((await column(256, 1)).warnings[0]).toContain('wider than 255');
  });
});

describe('font3', () => {
  const SUBPIXEL = { cell: [1, 2], chars: 'AB' };

  test('packs three bits a pixel, lowest first, across the atlas, in the order of the article', async () => {
    const { data } = await build3(png(['#Y', 'MK']), SUBPIXEL);
    expect([...data.subarray(-2)]).toEqual([0b01_110_000, 0b111_1]);
  });

  test('leaves a pixel between narrow glyphs, and makes up for a space and lower case', async () => {
    const { show, font } = await build3(png(['#Y', 'MK']), SUBPIXEL);
    expect(show('Ab a?')).toEqual(['#.Y...#', 'M.....M']);
    expect([font.getPixelWidth('AB'), font.charsForPixelWidth('ABA', 3), font.count]).toEqual([3, 2, 2]);
  });

  test.each([
    ['rgb', ['Y.B', 'M.#']],
    ['bgr', ['C.R', 'M.#']],
  ])('folds into %s stripes, with or without blank columns', async (subpixel, rows) => {
    expect((await build3(png(['##KKK#', '#K####']), { ...GRID, subpixel })).show('AB')).toEqual(rows);
    expect((await build3(png(['.RR....R', '.R.R.RRR']), { cell: [4, 2], chars: 'AB', subpixel })).show('AB')).toEqual(
      rows,
    );
  });

  test('folds only one colour and three columns', async () => {
    await expect(build3(AB, { ...GRID, subpixel: 'rgb' })).rejects.toThrow('this has 2');
    await expect(build3(png(['#..#']), { cell: [4, 1], chars: 'W', subpixel: 'rgb' })).rejects.toThrow(
      '"W" (U+0057) is 4 wide',
    );
  });
});
