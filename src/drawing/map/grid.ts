import { RezError } from '../../formats/error.js';
import type { Point, TiledMap } from '../../formats/tiled.js';
import type { Rectangle } from '../bitmap.js';
import { moved, type Transform } from './transform.js';

/** Where a map's orientation puts things, in pixels. */
export interface Grid {
  /** What these cells cover. */
  bounds(cells: Rectangle): Rectangle;
  /** Where the bottom left corner of a cell's tile goes. */
  corner(column: number, row: number): Point;
  /** Cells are drawn line by line, in order of this number. */
  line(column: number, row: number): number;
  /** Along a line they are drawn by rising column (1) or by falling column (-1). */
  direction: number;
  /** From the coordinates that objects have. */
  projection: Transform;
}

export function gridOf(map: TiledMap): Grid {
  switch (map.orientation) {
    case 'orthogonal':
      return rectangular(map, 0, 0);
    case 'oblique':
      return rectangular(map, map.skewx ?? 0, map.skewy ?? 0);
    case 'isometric':
      return isometric(map);
    case 'staggered':
      return staggered(map, 0);
    case 'hexagonal':
      return staggered(map, map.hexsidelength ?? 0);
    default:
      throw new RezError('unsupported', `A map whose orientation is "${map.orientation}" cannot be drawn.`);
  }
}

/** Each row lies `skewX` to the right of the one before, and each column `skewY` lower. */
function rectangular(
  { tilewidth, tileheight, renderorder = 'right-down' }: TiledMap,
  skewX: number,
  skewY: number,
): Grid {
  const at = (column: number, row: number): Point => ({
    x: column * tilewidth + row * skewX,
    y: row * tileheight + column * skewY,
  });
  return {
    bounds: ({ x, y, width, height }) => ({
      x: at(x, skewX < 0 ? y + height : y).x,
      y: at(skewY < 0 ? x + width : x, y).y,
      width: width * tilewidth + height * Math.abs(skewX),
      height: height * tileheight + width * Math.abs(skewY),
    }),
    corner: (column, row) => at(column, row + 1),
    line: (_, row) => (renderorder.endsWith('up') ? -row : row),
    direction: renderorder.startsWith('left') ? -1 : 1,
    projection: [1, skewY / tilewidth, skewX / tileheight, 1, 0, 0],
  };
}

function isometric({ tilewidth, tileheight, height: rows }: TiledMap): Grid {
  const half = (length: number): number => Math.trunc(length / 2);
  const apex = half(rows * tilewidth);
  const slope = tilewidth / tileheight / 2;
  return {
    bounds: ({ x, y, width, height }) => ({
      x: apex + half((x - y - height) * tilewidth),
      y: half((x + y) * tileheight),
      width: half((width + height) * tilewidth),
      height: half((width + height) * tileheight),
    }),
    corner: (column, row) => ({
      x: apex + Math.floor(((column - row) * tilewidth) / 2) - half(tilewidth),
      y: ((column + row + 2) * tileheight) / 2,
    }),
    line: (column, row) => column + row,
    direction: 1,
    projection: [slope, 0.5, -slope, 0.5, apex, 0],
  };
}

/** Every other row or column is pushed along by half a tile. Diamonds are hexagons with two sides of no length. */
function staggered(map: TiledMap, side: number): Grid {
  const [tileWidth, tileHeight] = [map.tilewidth & ~1, map.tileheight & ~1];
  const pushes = (index: number): number => (index & 1) ^ Number(map.staggerindex === 'even');
  const projection = moved(0, 0);
  if (map.staggeraxis === 'x') {
    const tip = Math.trunc((tileWidth - side) / 2);
    const [step, push] = [tip + side, tileHeight / 2];
    return {
      bounds: ({ x, y, width, height }) => ({
        x: x * step,
        y: y * tileHeight,
        width: width * step + tip,
        height: height * tileHeight + (width > 1 ? push : 0),
      }),
      corner: (column, row) => ({ x: column * step, y: (row + 1) * tileHeight + pushes(column) * push }),
      line: (column, row) => 2 * row + pushes(column),
      direction: 1,
      projection,
    };
  }
  const tip = Math.trunc((tileHeight - side) / 2);
  const [step, push] = [tip + side, tileWidth / 2];
  return {
    bounds: ({ x, y, width, height }) => ({
      x: x * tileWidth,
      y: y * step,
      width: width * tileWidth + (height > 1 ? push : 0),
      height: height * step + tip,
    }),
    corner: (column, row) => ({ x: column * tileWidth + pushes(row) * push, y: row * step + tileHeight }),
    line: (_, row) => row,
    direction: 1,
    projection,
  };
}
