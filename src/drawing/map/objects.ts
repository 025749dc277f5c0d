import type { Point, TiledMap, TiledObject } from '../../formats/tiled.js';
import type { Grid } from './grid.js';
import { tilesetOf } from './tiles.js';
import { apply, inTurn, moved, type Transform, turned } from './transform.js';

const QUARTER_STEPS = 8;

/** A shape in the map's pixels. A point has one corner. */
export interface Outline {
  corners: Point[];
  isClosed: boolean;
}

/** Takes a tile or a text, whose bottom left corner is at (0, 0), to the map. Neither leans with the grid. */
export function uprightPlacement(map: TiledMap, grid: Grid, object: TiledObject): Transform {
  const [across, down] = object.gid ? anchorOf(map, object.gid) : [0, 0];
  const { x, y } = apply(grid.projection, object);
  return inTurn(moved(-across * object.width, (1 - down) * object.height), turned(object.rotation ?? 0), moved(x, y));
}

/** Which point of a tile object its position is, in fractions of its size from the top left. */
function anchorOf(map: TiledMap, gid: number): [number, number] {
  let alignment = tilesetOf(map, gid)?.objectalignment ?? 'unspecified';
  if (alignment === 'unspecified') alignment = map.orientation === 'isometric' ? 'bottom' : 'bottomleft';
  const along = (start: string, end: string): number =>
    alignment.includes(start) ? 0 : alignment.includes(end) ? 1 : 0.5;
  return [along('left', 'right'), along('top', 'bottom')];
}

export function outlineOf(map: TiledMap, grid: Grid, object: TiledObject): Outline {
  const { width = 0, height = 0 } = object;
  if (object.gid || object.text) {
    const placement = inTurn(moved(0, -height), uprightPlacement(map, grid, object));
    return { corners: box(width, height).map((corner) => apply(placement, corner)), isClosed: true };
  }
  const [a, b, c, d] = grid.projection;
  const { x, y } = apply(grid.projection, object);
  const placement = inTurn([a, b, c, d, 0, 0], turned(object.rotation ?? 0), moved(x, y));
  const corners = object.polygon ?? object.polyline ?? cornersOf(object);
  return { corners: corners.map((corner) => apply(placement, corner)), isClosed: !object.polyline };
}

function cornersOf({ width = 0, height = 0, point, ellipse, capsule }: TiledObject): Point[] {
  if (point || (width === 0 && height === 0)) return [{ x: 0, y: 0 }];
  if (ellipse) return roundedBox(width, height, width / 2, height / 2);
  const radius = Math.min(width, height) / 2;
  return capsule ? roundedBox(width, height, radius, radius) : box(width, height);
}

/** Clockwise from the bottom right. */
function box(width: number, height: number): Point[] {
  return [
    { x: width, y: height },
    { x: 0, y: height },
    { x: 0, y: 0 },
    { x: width, y: 0 },
  ];
}

function roundedBox(width: number, height: number, radiusX: number, radiusY: number): Point[] {
  return box(width - 2 * radiusX, height - 2 * radiusY).flatMap(({ x, y }, quarter) =>
    Array.from({ length: QUARTER_STEPS + 1 }, (_, step) => {
      const angle = ((quarter + step / QUARTER_STEPS) * Math.PI) / 2;
      return { x: x + radiusX * (1 + Math.cos(angle)), y: y + radiusY * (1 + Math.sin(angle)) };
    }),
  );
}
