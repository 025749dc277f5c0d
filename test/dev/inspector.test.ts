import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { COLUMNS, matching, rowsOf, sorted } from '../../src/dev/inspector/rows.js';
import { layOut } from '../../src/dev/inspector/treemap-layout.js';

const rowsFor = (resources) =>
  rowsOf(
    resources.map(([name, size = 1], at) => ({ id: at + 1, name, size, packedSize: size, codec: 'NONE' })),
    new Set(),
  );
const labels = (rows) => rows.map(({ label }) => label);

describe('the picture of sizes', () => {
  const BOX = { x: 0, y: 0, width: 700, height: 260 };
  const SLACK = 1e-3;
  const shared = (a, b, start, length) =>
    Math.min(a[start] + a[length], b[start] + b[length]) - Math.max(a[start], b[start]);

  test('gives each resource that has bytes a tile of its own inside the box', () => {
    const name = fc.option(fc.stringMatching(/^[ab/:]{0,24}$/), { nil: undefined });
    const size = fc.oneof(fc.nat(9), fc.nat(2 ** 30));
    fc.assert(
      fc.property(fc.array(fc.tuple(name, size), { maxLength: 40 }), (resources) => {
        const tiles = layOut(rowsFor(resources), 'size', BOX);
        expect(tiles.filter(({ row }) => row).length).toBe(resources.filter(([, bytes]) => bytes > 0).length);
        for (const [at, tile] of tiles.entries()) {
          expect(shared(tile, BOX, 'x', 'width')).toBeCloseTo(tile.width, 2);
          expect(shared(tile, BOX, 'y', 'height')).toBeCloseTo(tile.height, 2);
          const overlaps = (other) =>
            shared(tile, other, 'x', 'width') > SLACK && shared(tile, other, 'y', 'height') > SLACK;
          expect(tiles.slice(0, at).filter(overlaps)).toEqual([]);
        }
      }),
    );
  });

  test('makes areas proportional to size, and near square', () => {
    const sizes = Array.from({ length: 100 }, (_, at) => 100 + at);
    const tiles = layOut(rowsFor(sizes.map((size) => [`${size}`, size])), 'size', BOX);
    for (const { width, height, weight } of tiles) {
      expect((width * height) / (BOX.width * BOX.height)).toBeCloseTo(weight / 14_950, 6);
      expect(Math.max(width / height, height / width)).toBeLessThan(3);
    }
  });
});

test('a search takes words in any order, case and separator', () => {
  const rows = rowsFor([['Levels:One.map'], ['levels/two.map'], [undefined]]);
  expect(labels(matching(rows, ' MAP levels/one '))).toEqual(['Levels:One.map']);
  expect(labels(matching(rows, '#3'))).toEqual(['#3']);
});

test('names sort by the numbers in them', () => {
  const rows = sorted(rowsFor([['a10'], ['a9'], ['A1']]), { column: COLUMNS[1], descending: false });
  expect(labels(rows)).toEqual(['A1', 'a9', 'a10']);
});
