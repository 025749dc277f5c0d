import type { Area } from './area.js';
import type { Cel, TileMasks, Tileset } from './cels.js';
import { emptyPatch, type Patch } from './pixels.js';

/** Draws the part `area` of a cel that holds tiles. `tilePixels` is the tileset's image. */
export function drawTilemap(cel: Cel, masks: TileMasks, tileset: Tileset, tilePixels: Int32Array, area: Area): Patch {
  const { width, height } = tileset.tile;
  const tiles = new Int32Array(cel.image.unpack().buffer);
  const idShift = 31 - Math.clz32(masks.id & -masks.id);
  const firstId = tileset.zeroIsEmpty ? 1 : 0;

  const pixelAt = (x: number, y: number): number => {
    const tile = tiles[Math.floor(y / height) * cel.image.width + Math.floor(x / width)];
    const id = (tile & masks.id) >>> idShift;
    if (id < firstId || id >= tileset.count) return 0;
    const across = tile & masks.flipX ? width - 1 - (x % width) : x % width;
    const down = tile & masks.flipY ? height - 1 - (y % height) : y % height;
    const column = tile & masks.swapAxes ? down : across;
    const row = tile & masks.swapAxes ? across : down;
    // A tile that is not square does not fill its cell once its axes are swapped.
    return column < width && row < height ? tilePixels[(id * height + row) * width + column] : 0;
  };

  const patch = emptyPatch(area);
  for (let y = 0, at = 0; y < area.height; y++) {
    for (let x = 0; x < area.width; x++) patch.pixels[at++] = pixelAt(area.x - cel.x + x, area.y - cel.y + y);
  }
  return patch;
}
