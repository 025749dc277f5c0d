import type { TiledMap } from '../../formats/tiled.js';
import type { Rectangle } from '../bitmap.js';
import { gridOf } from './grid.js';
import { eachCell, type PlacedLayer, placeLayers } from './layers.js';

/** Tiled keeps an infinite map in squares of this many cells, whatever chunks its file has. */
const BLOCK = 16;

/** The pixels that Tiled's picture of a map covers: its grid, with room for the offset of every layer. */
export function frameOf(map: TiledMap): Rectangle {
  const layers = placeLayers(map.layers).filter(({ layer }) => layer.type !== 'group');
  const cells = map.infinite ? usedBlocks(layers) : { x: 0, y: 0, width: map.width, height: map.height };
  const { x, y, width, height } = gridOf(map).bounds(cells);
  const room = (axis: 'x' | 'y', sign: number): number =>
    layers.reduce((most, { offset }) => Math.max(most, Math.ceil(sign * offset[axis])), 0);
  const [left, top] = [room('x', -1), room('y', -1)];
  return { x: x - left, y: y - top, width: left + width + room('x', 1), height: top + height + room('y', 1) };
}

function usedBlocks(layers: PlacedLayer[]): Rectangle {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { layer } of layers) {
    if (layer.type !== 'tilelayer') continue;
    eachCell(layer, (column, row) => {
      left = Math.min(left, column);
      top = Math.min(top, row);
      right = Math.max(right, column);
      bottom = Math.max(bottom, row);
    });
  }
  if (left > right) return { x: 0, y: 0, width: 1, height: 1 };
  const start = (cell: number): number => BLOCK * Math.floor(cell / BLOCK);
  const [x, y] = [start(left), start(top)];
  return { x, y, width: start(right) + BLOCK - x, height: start(bottom) + BLOCK - y };
}
