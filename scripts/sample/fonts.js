// Draws assets/fonts/ from the letter shapes in the text files beside this script.
import { readFileSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';

/** Each glyph as its rows. In the file, glyphs stand side by side, in bands with a blank line between. */
function readGlyphs(name) {
  const text = readFileSync(new URL(name, import.meta.url), 'utf8');
  return text.split('\n\n').flatMap((band) => {
    const rows = band
      .trimEnd()
      .split('\n')
      .map((row) => row.split(' '));
    return rows[0].map((_, glyph) => rows.map((row) => row[glyph]));
  });
}

/** `columns` holds each column's pixels as 0xRRGGBBAA. */
function save(name, columns) {
  const png = new PNG({ width: columns.length, height: columns[0].length });
  for (const [x, column] of columns.entries()) {
    for (const [y, pixel] of column.entries()) png.data.writeUInt32BE(pixel, 4 * (y * png.width + x));
  }
  writeFileSync(new URL(`../../assets/fonts/${name}`, import.meta.url), PNG.sync.write(png, { filterType: 0 }));
}

// The tiny font: a glyph's three columns are the red, green and blue of one pixel.
const stripes = (row) => Number.parseInt(`${row.replaceAll('#', 'ff').replaceAll('.', '00')}ff`, 16);
save(
  'tiny.png',
  readGlyphs('tiny-font.txt').map((rows) => rows.map(stripes)),
);

// The menu font: strokes two pixels wide in gold that deepens downwards, with an outline and a shadow.
const HEIGHT = 15;
const GOLD = [
  0xfffbe0ff, 0xfff3b8ff, 0xffe98aff, 0xffdc5eff, 0xffcc3dff, 0xffb92eff, 0xfca326ff, 0xf58b22ff, 0xea7420ff,
];
const OUTLINE = 0x4a1c1aff;
const SHADOW = 0x1c0f24ff;
const MARKER = 0xff00ffff;
const CLEAR = 0;

function menuColumns(rows) {
  const inked = (x, y) => rows[y - 1]?.[x - 1] === '#' || rows[y - 1]?.[x - 2] === '#';
  const touched = (x, y) => [-1, 0, 1].some((dx) => [-1, 0, 1].some((dy) => inked(x + dx, y + dy)));
  const pixel = (x, y) => {
    if (y === HEIGHT) return x === 0 ? MARKER : CLEAR;
    if (inked(x, y)) return GOLD[y - 1] ?? GOLD.at(-1);
    if (touched(x, y)) return OUTLINE;
    return touched(x, y - 1) ? SHADOW : CLEAR;
  };
  return Array.from({ length: rows[0].length + 3 }, (_, x) =>
    Array.from({ length: HEIGHT + 1 }, (_, y) => pixel(x, y)),
  );
}
save('menu.png', readGlyphs('menu-font.txt').flatMap(menuColumns));
