import { expect, test } from 'vitest';
import { fuzz } from '../../support/fuzz.js';
import { build3, build4, drawText } from './support.js';
import { box, collection, tablesOf, trueType, woff } from './truetype.js';

const GLYPHS = {
  ' ': [30],
  '+': [40, box(0, 10, 30, 20), box(10, 0, 20, 30)],
  '/': [
    40,
    [
      [0, 0],
      [30, 30],
      [30, 0],
    ],
  ],
  H: [62, box(13, 0, 22, 66), box(44, 0, 53, 66)],
  O: [40, box(0, 0, 30, 30), box(10, 10, 20, 20).reverse()],
  i: [30, box(10, 0, 20, 47), box(10, 52, 20, 64)],
  x: [50, box(0, 0, 40, 47)],
  三: [100, box(10, 14, 90, 21), box(10, 24, 90, 31), box(10, 46, 90, 53)],
};
const TABLES = tablesOf(GLYPHS, { HO: -20 });
const FONT = trueType(TABLES);
const ALL = { size: 10, ranges: 'all', layout: 'extended' };
const inked = (rows) => rows.filter((row) => /[^.]/.test(row));

test('fills holes and overlaps by the non-zero rule, on the baseline', async () => {
  const { show, font } = await build4(FONT, ALL);
  expect(show('O+').slice(4, 9)).toEqual(['........', '###..#..', '#.#.###.', '###..#..', '........']);
  expect([font.baseline, font.height, font.lineHeight]).toEqual([8, 10, 11]);
});

test('shades by area, onto a ramp or onto the palette', async () => {
  const total = ({ font }) =>
    drawText(font, '/').data.reduce((sum, level, at) => (at % 4 === 3 ? sum + level / 255 : sum), 0);
  expect(total(await build4(FONT, { size: 20, chars: '/', hinting: false }))).toBeCloseTo(18, 0);
  expect(total(await build3(FONT, { size: 20, chars: '/', hinting: false }))).toBeCloseTo(18, 0);
  const { show } = await build4(FONT, { ...ALL, palette: ['magenta', 'white', '#888'] });
  expect(inked(show('/'))).toEqual(['..+.', '.+#.', '+##.']);
  expect((await build4(FONT, { ...ALL, antialias: false })).font.colors).toHaveLength(2);
  expect((await build4(FONT, { ...ALL, color: 'black' })).font.colors[0]).toEqual([255, 255, 255]);
});

test('fits stems and heights to whole pixels, unless told not to', async () => {
  expect(inked((await build4(FONT, ALL)).show('H'))).toEqual(Array(7).fill('.#..#.'));
  expect((await build4(FONT, { ...ALL, hinting: false })).show('H').join('')).toContain('?');
});

test('keeps a blank row between strokes that would merge', async () => {
  const { show } = await build4(FONT, { ...ALL, antialias: false });
  const column = (char) =>
    show(char)
      .map((row) => row[1])
      .join('');
  expect(column('i')).toBe('.#.#####..');
  expect(column('三')).toMatch(/^\.+#\.#\.#\.+$/);
});

test('kerns, unless told not to', async () => {
  const widths = ({ font }) => [font.getPixelWidth('HO'), font.getPixelWidth('OH')];
  expect(widths(await build4(FONT, ALL))).toEqual([8, 10]);
  expect(widths(await build4(FONT, { ...ALL, kerning: false }))).toEqual([10, 10]);
});

test('keeps ASCII by default and says so, but all of a font without letters', async () => {
  const { font, warnings } = await build4(FONT, { size: 10 });
  expect([font.has('H'), font.has('三'), warnings]).toEqual([true, false, [expect.stringContaining('only ASCII')]]);
  expect((await build4(trueType(tablesOf({ 三: GLYPHS.三 })), { size: 10 })).font.has('三')).toBe(true);
});

test('finds the letters of a font that calls itself a symbol font', async () => {
  const tables = tablesOf({ '\uf078': GLYPHS.x });
  const symbolic = { ...tables, cmap: tables.cmap.fill(0, 7, 8) };
  expect((await build4(trueType(symbolic), { size: 10, chars: 'x' })).font.getPixelWidth('x')).toBe(5);
});

test('reads WOFF and collections', async () => {
  const { data } = await build4(FONT, ALL);
  const two = collection(tablesOf({ x: GLYPHS.x }), TABLES);
  expect((await build4(woff(TABLES), ALL)).data).toEqual(data);
  expect((await build4(two, { ...ALL, face: 1 })).data).toEqual(data);
  expect((await build4(two, ALL)).font.has('H')).toBe(false);
});

test.each([
  [FONT, {}, '`size: 16`'],
  [FONT, { ...ALL, face: 2 }, 'no face 2'],
  [FONT, { ...ALL, axes: { wght: 700 } }, 'no axis "wght"'],
  [FONT.subarray(0, -20), ALL, 'cut short'],
  [trueType({ ...TABLES, glyf: Buffer.alloc(0) }), ALL, 'no outlines'],
  [Buffer.from('wOF2....'), ALL, 'cut short'],
])('names what is wrong (%#)', (source, options, message) => expect(build4(source, options)).rejects.toThrow(message));

test('survives damage', () =>
  fuzz([FONT, woff(TABLES), collection(TABLES, TABLES)], (bytes) => build4(bytes, { size: 10, chars: 'HOi+/三' })));

test.each([
  ['steep', 30, 80],
  ['shallow', 80, 30],
])('keeps a thin, %s stroke in one piece without anti-aliasing', async (_, across, up) => {
  const [thickX, thickY] = across < up ? [4, 0] : [0, -4];
  const corners = [
    [0, 4],
    [across, up + 4],
  ];
  const stroke = [...corners, ...corners.toReversed().map(([x, y]) => [x + thickX, y + thickY])];
  const font = trueType(tablesOf({ '/': [90, stroke] }, {}));
  const rows = (await build4(font, { ...ALL, antialias: false, hinting: false })).show('/');
  const cuts = across < up ? rows : [...rows[0]].map((_, x) => rows.map((row) => row[x]).join(''));
  // One pixel in each cut across it, with no gap. Its ends lie in pixels that it only half crosses.
  expect(cuts.map((cut) => cut.replaceAll('.', '').length).join('')).toMatch(/^0*1{7,9}0*$/);
});
