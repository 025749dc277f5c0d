import { readPixels } from './sprites.js';

/** Without the bits that flip a tile. */
const TILE_NUMBER = 0x0fffffff;

/**
 * A level is a Tiled map with a `title` and one layer of bricks. Each tile has a `color`, and takes `hits` to break, or
 * with 0 never breaks. Add a map to assets/levels and it joins the game.
 */
export class Levels {
  /** The resource that was loaded last. */
  name;
  #rez;
  #handle;

  constructor(rez) {
    this.#rez = rez;
  }

  /** Counts from 1, and starts over after the last. */
  async load(number) {
    const names = this.#rez.entries.filter(({ type }) => type === 'map').map(({ name }) => name);
    this.name = names.sort()[(number - 1) % names.length];

    // While its handle is held, the level may move but is not purged. So ask for `bytes` whenever they are needed.
    const handle = await this.#rez.loadHandle(this.name);
    if (this.#handle) this.#rez.release(this.#handle);
    this.#handle = handle;
    const map = JSON.parse(new TextDecoder().decode(handle.bytes));
    const [tileset] = map.tilesets;
    const cells = map.layers[0].data.flatMap((gid, at) => {
      const tile = tileset.tiles.find(({ id }) => id === (gid & TILE_NUMBER) - tileset.firstgid);
      return tile
        ? { column: at % map.width, row: Math.floor(at / map.width), tile: tile.id, ...propertiesOf(tile) }
        : [];
    });
    // A map's references are its pictures.
    const picture = await readPixels(this.#rez, this.#rez.entry(this.name).references[0]);
    return { title: propertiesOf(map).title ?? '', cells, tileset: { ...tileset, picture } };
  }
}

function propertiesOf({ properties = [] }) {
  return Object.fromEntries(properties.map(({ name, value }) => [name, value]));
}
