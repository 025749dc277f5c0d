import { RezError } from '../../formats/error.js';
import { eachLayer, TILE_NUMBER, type TileData, type TiledMap, type Tileset } from '../../formats/tiled.js';

/** Throws if a cell, an object or an animation shows a tile that no tileset has. */
export function checkTiles(map: TiledMap, placeOf: (node: object) => string): void {
  const collections = new Map(map.tilesets.map((tileset) => [tileset, new Set(tileset.tiles?.map(({ id }) => id))]));
  const has = (tileset: Tileset, id: number): boolean =>
    tileset.image ? id < tileset.tilecount : !!collections.get(tileset)?.has(id);
  const known = new Set([0]);
  const isKnown = (gid: number): boolean => {
    const number = gid & TILE_NUMBER;
    if (known.has(number)) return true;
    const tileset = map.tilesets.findLast(({ firstgid }) => firstgid <= number);
    return tileset !== undefined && has(tileset, number - tileset.firstgid) && known.add(number).size > 0;
  };
  const unknown = (place: string, gid: number, where = ''): RezError =>
    new RezError('corrupt', `${place}: The tile number ${gid & TILE_NUMBER}${where} is in no tileset.`);

  for (const layer of eachLayer(map.layers)) {
    if (layer.type === 'objectgroup') {
      const object = layer.objects.find(({ gid = 0 }) => !isKnown(gid));
      if (object) throw unknown(`${placeOf(layer)}: ${placeOf(object)}`, object.gid ?? 0);
    } else if (layer.type === 'tilelayer') {
      for (const { x, y, width, data } of layer.chunks ?? [{ ...layer, data: layer.data ?? [] }]) {
        const at = firstUnknown(data, isKnown);
        if (at >= 0) throw unknown(placeOf(layer), data[at], ` at ${x + (at % width)}, ${y + Math.floor(at / width)}`);
      }
    }
  }
  for (const tileset of map.tilesets) {
    for (const tile of tileset.tiles ?? []) {
      const frame = has(tileset, tile.id) ? tile.animation?.find(({ tileid }) => !has(tileset, tileid)) : undefined;
      if (frame)
        throw new RezError(
          'corrupt',
          `${placeOf(tile)}: Its animation shows tile ${frame.tileid}, which its tileset lacks.`,
        );
    }
  }
}

function firstUnknown(data: TileData, isKnown: (gid: number) => boolean): number {
  for (let at = 0; at < data.length; at++) if (data[at] !== data[at - 1] && !isKnown(data[at])) return at;
  return -1;
}
