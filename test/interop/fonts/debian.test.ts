import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { build3, build4, drawText } from '../../plugins/font/support.js';
import { debianPackage, lacks } from '../support.js';

const FILES = {
  dejaVu: ['fonts-dejavu-core', 'fonts/truetype/dejavu/DejaVuSans.ttf'],
  cantarell: ['fonts-cantarell', 'fonts/opentype/cantarell/Cantarell-Regular.otf'],
  chinese: ['fonts-wqy-microhei', 'fonts/truetype/wqy/wqy-microhei.ttc'],
  spleen: ['fonts-spleen', 'fonts/opentype/spleen/spleen-8x16.otf'],
  latinBdf: ['emacs-intl-fonts', 'emacs/fonts/bdf/lt1-24-etl.bdf'],
  japaneseBdf: ['emacs-intl-fonts', 'emacs/fonts/bdf/jiskan24.bdf'],
};
const read = (name) => readFileSync(join(debianPackage(FILES[name][0]), 'usr/share', FILES[name][1]));
const SIZES = Array.from({ length: 25 }, (_, step) => 8 + step);

/** Each row as "#" where a pixel is more than half lit. */
function litRows(font, text) {
  const { data, width, height } = drawText(font, text);
  const onBlack = (at) => (data[4 * at] * data[4 * at + 3]) / 255;
  const row = (y) => Array.from({ length: width }, (_, x) => (onBlack(y * width + x) > 127 ? '#' : ' ')).join('');
  return Array.from({ length: height }, (_, y) => row(y));
}

/** How many separate bands of rows have ink. */
const bands = (rows) =>
  rows
    .map((row) => row.trim()[0] ?? ' ')
    .join('')
    .match(/#+/g).length;

describe.skipIf(lacks('apt-get'))('fonts from Debian', () => {
  test.each(['dejaVu', 'cantarell'])('%s reads well from 8 to 32 pixels', async (name) => {
    for (const size of SIZES) {
      const { font, data, warnings } = await build4(read(name), { size, ranges: 'ascii' });
      expect([data[2], warnings], "Burgerlib's layout").toEqual([95, []]);
      const rowsOf = (char) => litRows(font, char).flatMap((row, y) => (row.includes('#') ? y : []));
      for (const char of 'nzHE') expect(rowsOf(char).at(-1), `${char} at ${size}`).toBe(font.baseline - 1);
      expect(new Set(Array.from('nuzr', (char) => rowsOf(char)[0])).size, `x-height at ${size}`).toBe(1);
      expect(rowsOf('H')[0]).toBeLessThan(rowsOf('n')[0]);
      expect(bands(litRows(font, 'i')), `the dot of i at ${size}`).toBe(2);
      expect(litRows(font, 'nml')[font.baseline - 3].match(/#+/g), `stems at ${size}`).toHaveLength(6);
    }
  });

  test('kerns by GPOS', async () => {
    // DejaVu Sans kerns A-V by -131 and T-o by -348 of its 2,048 units.
    const { font } = await build4(read('dejaVu'), { size: 256, chars: 'AVTo', layout: 'extended' });
    const kerning = ([left, right]) =>
      font.getPixelWidth(left + right) - font.getPixelWidth(left) - font.getPixelWidth(right);
    expect(['AV', 'To', 'oo'].map(kerning)).toEqual([-16, -43, 0]);
  });

  test('a Chinese subset keeps its strokes apart', async () => {
    const files = { 'zh.txt': '三目言，游戏开始' };
    for (const size of SIZES.slice(4)) {
      const options = { size, charsFrom: 'zh.txt', face: 'WenQuanYi Micro Hei Mono' };
      const { font, warnings } = await build4(read('chinese'), options, { files });
      expect(warnings).toEqual([expect.stringContaining('Burgerlib cannot draw')]);
      expect(font.getPixelWidth('游戏开始')).toBe(4 * size);
      const middles = (char) => litRows(font, char).map((row) => row[(size >> 1) + 2]);
      expect(
        Array.from('三目', (char) => bands(middles(char))),
        `at ${size}`,
      ).toEqual([3, 4]);
    }
  });

  test('hinting leaves a pixel font as it was drawn', async () => {
    const options = { size: 16, ranges: 'ascii', antialias: false };
    const [hinted, plain] = await Promise.all(
      [true, false].map((hinting) => build4(read('spleen'), { ...options, hinting })),
    );
    expect(hinted.data).toEqual(plain.data);
  });

  test.each([build3, build4])('BDF fonts keep every pixel', async (build) => {
    for (const [name, char, encoding] of [
      ['latinBdf', 'é', 233],
      ['japaneseBdf', '亜', 0x3021],
    ]) {
      const source = read(name);
      const [, bitmap] = new RegExp(`ENCODING ${encoding}\\n.*?BITMAP\\n(.*?)\\nENDCHAR`, 's').exec(source);
      const { show, font } = await build(source, {});
      const toRow = (hex) =>
        Number.parseInt(hex, 16)
          .toString(2)
          .padStart(4 * hex.length, '0')
          .slice(0, font.getPixelWidth(char));
      expect(show(char).map((row) => row.replaceAll('#', '1').replaceAll('.', '0'))).toEqual(
        bitmap.split('\n').map(toRow),
      );
    }
  });
});
