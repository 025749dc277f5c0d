import { RezError } from '../../formats/error.js';
import {
  FLIPPED_DIAGONALLY,
  FLIPPED_HORIZONTALLY,
  FLIPPED_VERTICALLY,
  ROTATED_HEXAGONALLY,
  TILE_NUMBER,
  type Tile,
  type TiledMap,
  type Tileset,
} from '../../formats/tiled.js';
import { type Bitmap, cutSprite, type Rectangle, type Size, type Tint } from '../bitmap.js';
import { inTurn, moved, scaled, type Transform, turned } from './transform.js';

/** The picture that a map names as an `image`. */
export type Pictures = (image: string) => Bitmap;

/** A tile that is ready to paint. `placement` puts it at a bottom left corner of (0, 0). */
export interface Stamp {
  sprite: Bitmap;
  placement: Transform;
}

export function tilesetOf(map: TiledMap, gid: number): Tileset | undefined {
  return map.tilesets.findLast(({ firstgid }) => firstgid <= (gid & TILE_NUMBER));
}

/** Finds the pixels of a map's tiles, and how each is flipped, turned and scaled. */
export class Tiles {
  readonly #map: TiledMap;
  readonly #pictures: Pictures;
  readonly #described = new Map<Tileset, Map<number, Tile>>();
  readonly #sprites = new Map<number, Bitmap>();
  #tint?: Tint;

  constructor(map: TiledMap, pictures: Pictures) {
    this.#map = map;
    this.#pictures = pictures;
    for (const tileset of map.tilesets)
      this.#described.set(tileset, new Map(tileset.tiles?.map((tile) => [tile.id, tile])));
  }

  /** An animated tile shows its first frame. `size` is an object's; a cell's follows from the tileset. */
  stamp(gid: number, tint: Tint, size?: Size): Stamp {
    const map = this.#map;
    const tileset = tilesetOf(map, gid);
    if (!tileset) throw new RezError('corrupt', `Tile ${gid & TILE_NUMBER} is in no tileset.`);
    const id = (gid & TILE_NUMBER) - tileset.firstgid;
    const sprite = this.#sprite(tileset, this.#described.get(tileset)?.get(id)?.animation?.[0]?.tileid ?? id, tint);
    const cell = { width: map.tilewidth, height: map.tileheight };
    const box = size ?? (tileset.tilerendersize === 'grid' ? cell : this.#source(tileset, id).part);
    return { sprite, placement: place(sprite, box, gid, tileset, map.orientation === 'hexagonal') };
  }

  #sprite(tileset: Tileset, id: number, tint: Tint): Bitmap {
    if (tint !== this.#tint) this.#sprites.clear();
    this.#tint = tint;
    let sprite = this.#sprites.get(tileset.firstgid + id);
    if (!sprite) {
      const { picture, part } = this.#source(tileset, id);
      sprite = cutSprite(picture, part, tint);
      this.#sprites.set(tileset.firstgid + id, sprite);
    }
    return sprite;
  }

  #source(tileset: Tileset, id: number): { picture: Bitmap; part: Rectangle } {
    const tile = this.#described.get(tileset)?.get(id);
    const image = tileset.image || tile?.image;
    const picture = image ? this.#pictures(image) : undefined;
    const part = picture && (tileset.image ? partOfSheet(tileset, id, picture) : partOfOwn(tile as Tile, picture));
    if (picture && part && isWithin(part, picture)) return { picture, part };
    throw new RezError('corrupt', `The tileset "${tileset.name}" has no picture for its tile ${id}.`);
  }
}

function partOfSheet({ tilewidth, tileheight, margin = 0, spacing = 0 }: Tileset, id: number, sheet: Size): Rectangle {
  const columns = Math.floor((sheet.width - margin + spacing) / (tilewidth + spacing));
  const x = margin + (id % columns) * (tilewidth + spacing);
  const y = margin + Math.floor(id / columns) * (tileheight + spacing);
  return { x, y, width: tilewidth, height: tileheight };
}

function partOfOwn({ x = 0, y = 0, width = Infinity, height = Infinity }: Tile, picture: Size): Rectangle {
  return { x, y, width: Math.min(width, picture.width - x), height: Math.min(height, picture.height - y) };
}

function isWithin({ x, y, width, height }: Rectangle, picture: Size): boolean {
  const isWhole = [x, y, width - 1, height - 1].every((value) => Number.isInteger(value) && value >= 0);
  return isWhole && x + width <= picture.width && y + height <= picture.height;
}

function place(sprite: Size, box: Size, gid: number, tileset: Tileset, isHexagonal: boolean): Transform {
  let [scaleX, scaleY] = [box.width / sprite.width, box.height / sprite.height];
  if (tileset.fillmode === 'preserve-aspect-fit') scaleX = scaleY = Math.min(scaleX, scaleY);
  const { x = 0, y = 0 } = tileset.tileoffset ?? {};
  const flip = scaled(gid & FLIPPED_HORIZONTALLY ? -1 : 1, gid & FLIPPED_VERTICALLY ? -1 : 1);
  const swapsAxes = !isHexagonal && (gid & FLIPPED_DIAGONALLY) !== 0;
  const degrees = isHexagonal ? (gid & FLIPPED_DIAGONALLY ? 60 : 0) + (gid & ROTATED_HEXAGONALLY ? 120 : 0) : 0;
  const [width, height] = swapsAxes ? [box.height, box.width] : [box.width, box.height];
  return inTurn(
    moved(-sprite.width / 2, -sprite.height / 2),
    scaled(scaleX, scaleY),
    swapsAxes ? [0, 1, 1, 0, 0, 0] : moved(0, 0),
    flip,
    turned(degrees),
    moved(width / 2 + x * scaleX, y * scaleY - height / 2),
  );
}
