import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { compress } from 'woff2-encoder';
import { build4, join, png } from './support.js';
import { box, tablesOf, trueType } from './truetype.js';

const PAGE = png(['#.#.', '.##.']);
const CHAR = { id: 65, x: 0, y: 0, width: 3, height: 2, xoffset: 0, yoffset: 0, xadvance: 3, page: 0, chnl: 15 };
const COMMON = { lineHeight: 2, base: 2 };
const flat = (page, more = {}) =>
  Buffer.from(JSON.stringify({ pages: [page], chars: [CHAR], common: COMMON, ...more }));
const beside = (files) => ({ path: 'title.fnt', files });

test.each([
  ['flat', flat('p.png')],
  ['with a byte-order mark', join([0xef, 0xbb, 0xbf], flat('p.png'))],
  [
    'as the XML tree',
    JSON.stringify({
      font: { common: COMMON, pages: { page: { _id: '0', _file: 'p.png' } }, chars: { char: [CHAR] } },
    }),
  ],
])('reads BMFont as JSON, %s', async (_, source) => {
  const { show, warnings } = await build4(Buffer.from(source), {}, beside({ 'p.png': PAGE }));
  expect([show('A'), warnings]).toEqual([['#.#', '.##'], []]);
});

test('JSON keeps its kerning, and its faults are placed', async () => {
  const build = (source) => build4(source, {}, beside({ 'p.png': PAGE }));
  const { font } = await build(flat('p.png', { kernings: [{ first: 65, second: 65, amount: -1 }] }));
  expect(font.getPixelWidth('AA')).toBe(5);
  await expect(build(flat('p.png', { chars: [{ ...CHAR, x: 'left' }] }))).rejects.toThrow('Item 1 of "chars"');
  await expect(build(flat('p.png').subarray(0, -1))).rejects.toThrow('not valid JSON');
});

test.each([
  ['title_0.png', 'title.png'],
  ['old.png', 'title_0.png'],
  ['old.tga', 'title.png'],
  ['old.tga', 'old.png'],
  ['export/old.png', 'old.png'],
  ['Old.PNG', 'old.png'],
])('a page named %s is found as %s, with a warning', async (named, actual) => {
  const { show, warnings } = await build4(flat(named), {}, beside({ [actual]: PAGE }));
  expect([show('A'), warnings]).toEqual([['#.#', '.##'], [expect.stringContaining(`"${actual}" is used`)]]);
});

test('one picture does not stand in for two pages', async () => {
  const source = flat('', { pages: ['a.png', 'b.png'] });
  await expect(build4(source, {}, beside({ 'title.png': PAGE }))).rejects.toThrow('"a.png", is missing');
});

test.each([
  [join([1], 'fcp', [9, 0, 0, 0]), 'PCF font cannot be read. Convert it to BDF: pcf2bdf'],
  [join([0x36, 4, 0, 8]), 'PSF font cannot be read. Convert it to BDF: psf2bdf'],
  [join([0x72, 0xb5, 0x4a, 0x86, 0]), 'PSF font cannot be read'],
  [gzipSync('\x01fcp'), 'gunzip'],
])('names a format that it does not read, and the way to convert it', async (source, message) => {
  await expect(build4(source, {})).rejects.toThrow(message);
});

test.each([10, 8, 6])('a pixel font of size %i is not hinted', async (size) => {
  const pixels = (...sides) => box(...sides.map((side) => Math.round((side * 100) / size)));
  const advance = Math.round(400 / size);
  const glyphs = {
    H: [advance, pixels(0, 0, 1, 5), pixels(2, 0, 3, 5)],
    x: [advance, pixels(0, 0, 3, 4)],
    ' ': [advance],
  };
  const source = trueType(tablesOf(glyphs));
  expect((await build4(source, { size })).data).toEqual((await build4(source, { size, hinting: false })).data);
});

const SLANTED = trueType(tablesOf({ f: [30, box(0, 0, 55, 70)], o: [50, box(0, 0, 40, 40)] }));

test('reads WOFF2, and says when one is damaged', async () => {
  const packed = await compress(SLANTED);
  expect((await build4(packed, { size: 20 })).data).toEqual((await build4(SLANTED, { size: 20 })).data);
  await expect(build4(packed.slice().fill(7, 60), { size: 20 })).rejects.toThrow('WOFF2 font is damaged');
});

test('warns when C++ Burgerlib would draw a font much wider', async () => {
  const warningsOf = async (options) => (await build4(SLANTED, { size: 20, hinting: false, ...options })).warnings;
  expect(await warningsOf({ layout: 'burgerlib' })).toEqual([expect.stringContaining('about 31% wider')]);
  expect(await warningsOf({ layout: 'burgerlib', proportional: true })).toEqual([]);
  expect(await warningsOf({})).toEqual([]);
});
