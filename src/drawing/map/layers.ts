import type { Layer, Point, TileLayer } from '../../formats/tiled.js';
import { mixTint, NO_TINT, type Tint } from '../bitmap.js';
import type { Grid } from './grid.js';

/** A layer, with what the groups around it add to it. */
export interface PlacedLayer {
  layer: Layer;
  /** From the outermost in. */
  groups: Layer[];
  offset: Point;
  opacity: number;
  tint: Tint;
}

/** Every layer, from the bottom up, each group before its layers. */
export function placeLayers(layers: readonly Layer[], group?: PlacedLayer): PlacedLayer[] {
  return layers.flatMap((layer) => {
    const placed = {
      layer,
      groups: group ? [...group.groups, group.layer] : [],
      offset: { x: (group?.offset.x ?? 0) + (layer.offsetx ?? 0), y: (group?.offset.y ?? 0) + (layer.offsety ?? 0) },
      opacity: (group?.opacity ?? 1) * (layer.opacity ?? 1),
      tint: mixTint(group?.tint ?? NO_TINT, layer.tintcolor),
    };
    return layer.type === 'group' ? [placed, ...placeLayers(layer.layers, placed)] : [placed];
  });
}

/** Calls `visit` for each cell that has a tile. */
export function eachCell(layer: TileLayer, visit: (column: number, row: number, gid: number) => void): void {
  const chunks = layer.chunks ?? [{ x: 0, y: 0, width: layer.width, data: layer.data ?? [] }];
  for (const { x, y, width, data } of chunks) {
    const [left, top] = [x + (layer.x ?? 0), y + (layer.y ?? 0)];
    for (let at = 0; at < data.length; at++)
      if (data[at] !== 0) visit(left + (at % width), top + Math.floor(at / width), data[at]);
  }
}

/** The cells that have a tile, in the order in which they cover one another. */
export function* inDrawingOrder(layer: TileLayer, grid: Grid): Generator<{ column: number; row: number; gid: number }> {
  // Three numbers for each cell. Millions of objects would not fit in memory, so those are made a line at a time.
  const lines = new Map<number, number[]>();
  eachCell(layer, (column, row, gid) => {
    const number = grid.line(column, row);
    if (!lines.has(number)) lines.set(number, []);
    lines.get(number)?.push(column, row, gid);
  });
  for (const [, line] of [...lines].sort(([a], [b]) => a - b)) {
    const cells = [];
    for (let at = 0; at < line.length; at += 3) cells.push({ column: line[at], row: line[at + 1], gid: line[at + 2] });
    yield* cells.sort((a, b) => grid.direction * (a.column - b.column));
  }
}
