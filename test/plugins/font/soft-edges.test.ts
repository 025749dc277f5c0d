import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { renderFont } from '../../../src/cli/render/font.js';
import { Font4Bit } from '../../../src/runtime/font/index.js';
import { build3, build4, canvas, png } from './support.js';

const SKY = [90, 140, 200];
const PIXELS = {
  '.': [0, 0, 0, 0],
  W: [255, 255, 255, 255],
  w: [255, 255, 255, 34],
  K: [0, 0, 0, 255],
  s: [0, 0, 0, 128],
  f: [0, 0, 0, 30],
  r: [255, 0, 0, 100],
};
const sheet = (row) => [png([row], PIXELS), { cell: [row.length, 1], chars: 'A' }] as const;
const make = (row, options = {}, build = build4) => build(sheet(row)[0], { ...sheet(row)[1], ...options });
const over = (letter) =>
  SKY.map((level, at) => level + ((PIXELS[letter][at] - level) * PIXELS[letter][3]) / 255).concat(255);

function drawn(font, behind = [...SKY, 255]) {
  font.target = canvas(font.getPixelWidth('A'), 1);
  font.target.data.set(Array(font.target.width).fill(behind).flat());
  font.drawStringAtXY(0, 0, 'A');
  return [...font.target.data];
}

function expectNear(actual, expected, tolerance = 2) {
  expect(actual).toHaveLength(expected.length);
  expect(Math.max(...actual.map((value, at) => Math.abs(value - expected[at])))).toBeLessThanOrEqual(tolerance);
}

describe.each([
  ['font4', build4],
  ['font3', build3],
])('%s', (_, build) => {
  test.each([
    ['white shapes', 'Ww.'],
    ['colours', 'Wwr.'],
    ['an outline and its shadow, which are both black on black', 'WKsf.wr'],
  ])('blends %s', async (_, row) => {
    expectNear(drawn((await make(row, {}, build)).font), [...row].flatMap(over));
  });
});

test('dark shapes blend too, though their colours fade to white', async () => {
  const { font } = await make('Ksf.');
  expect(font.colors[0]).toEqual([255, 255, 255]);
  expectNear(drawn(font), [...'Ksf.'].flatMap(over), 7);
});

test('an empty target gets the source back, alpha and all', async () => {
  const expected = [...'WKsr.'].flatMap((letter) => PIXELS[letter]);
  expectNear(drawn((await make('WKsr.')).font, [0, 0, 0, 0]), expected);
});

test.each([
  [15, 5],
  [16, 6],
])('blends on a target of %i bits', async (depth, greenBits) => {
  const fields = ([red, green, blue]) => [red >> 3, green >> (8 - greenBits), blue >> 3];
  const [red, green, blue] = fields(SKY);
  const data = new Uint16Array(4).fill((red << (5 + greenBits)) | (green << 5) | blue);
  const { font } = await make('Wsr.');
  font.target = { data, width: 4, height: 1, depth };
  font.draw('A');
  const actual = [...data].flatMap((word) => [word >> (5 + greenBits), (word >> 5) % 2 ** greenBits, word % 32]);
  expectNear(actual, [...'Wsr.'].map(over).flatMap(fields), 1);
});

test('the part that Burgerlib reads is that of a font laid over black, which is drawn opaque', async () => {
  const [soft, flat] = [await make('WKsfwr'), await make('WKsfwr', { background: 'black' })];
  expect(soft.data.subarray(0, flat.data.length)).toEqual(flat.data);
  expect(drawn(flat.font).slice(8, 20)).toEqual([0, 0, 0, 255, 0, 0, 0, 255, 34, 34, 34, 255]);
  const indices = ({ font }) => {
    font.target = { data: new Uint8Array(6), width: 6, height: 1 };
    font.drawStringAtXY(0, 0, 'A');
    return font.target.data;
  };
  expect(indices(soft)).toEqual(indices(flat));
});

test('a colour that the game replaces is opaque until the font gets its own back', async () => {
  const { font } = await make('Ww');
  font.setColor(2, [1, 2, 3]);
  expect(drawn(font).slice(4)).toEqual([1, 2, 3, 255]);
  font.setToPalette();
  expectNear(drawn(font).slice(4), over('w'));
  font.useZero();
  expect(drawn(font).slice(4)).toEqual([34, 34, 34, 255]);
});

test('render draws on a background, or on none', async () => {
  const { data } = await make('Wsr.');
  const rendered = async (background) => [...PNG.sync.read(await renderFont(data, { text: 'A', background })).data];
  expectNear(await rendered('5a8cc8'), [...'Wsr.'].flatMap(over));
  expectNear((await rendered('transparent')).slice(4, 8), PIXELS.s);
  await expect(rendered('skyish')).rejects.toThrow('--background skyish is no colour');
});

test('the sample of version 1 of the opacity still blends', () => {
  const font = new Font4Bit(readFileSync(new URL('../../samples/font4-opacity-v1.bin', import.meta.url)));
  expectNear(drawn(font), [...'WKsf.wr'].flatMap(over));
});
