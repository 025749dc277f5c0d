// Tiled's JSON, as the `map` plugin writes it: tilesets embedded, templates applied, and tiles in plain arrays.
// Field names are Tiled's. A map may also hold fields that a newer Tiled has added.

export const FLIPPED_HORIZONTALLY = 0x8000_0000;
export const FLIPPED_VERTICALLY = 0x4000_0000;
/** Swaps x and y, before the other two flips. On a hexagonal map it turns the tile by 60 degrees instead. */
export const FLIPPED_DIAGONALLY = 0x2000_0000;
/** On a hexagonal map, turns the tile by 120 degrees. */
export const ROTATED_HEXAGONALLY = 0x1000_0000;
/** What is left of a `gid` without those four bits: the tile's number in the map, or 0 for no tile. */
export const TILE_NUMBER = 0x0fff_ffff;

/** One `gid` for each cell, row by row. JSON has an array; the builder may hold a Uint32Array until it writes. */
export type TileData = number[] | Uint32Array;

export type PropertyType = 'string' | 'int' | 'float' | 'bool' | 'color' | 'file' | 'object' | 'class' | 'list';

/** A class's value holds its members' bare values, by name. A list's value holds typed items. */
export type PropertyValue = string | number | boolean | TypedValue[] | { [member: string]: PropertyValue };

export interface TypedValue {
  type: PropertyType;
  /** The name of the user's class or enum. */
  propertytype?: string;
  value: PropertyValue;
}

export interface TiledProperty extends TypedValue {
  name: string;
}

export interface WithProperties {
  properties?: TiledProperty[];
}

export interface Point {
  x: number;
  y: number;
}

export interface TiledMap extends WithProperties {
  type: 'map';
  version: string | number;
  tiledversion?: string;
  class?: string;
  orientation: 'orthogonal' | 'isometric' | 'staggered' | 'hexagonal' | 'oblique';
  renderorder: 'right-down' | 'right-up' | 'left-down' | 'left-up';
  /** In tiles. */
  width: number;
  height: number;
  tilewidth: number;
  tileheight: number;
  /** Whether tile layers have `chunks` in place of `data`. */
  infinite: boolean;
  hexsidelength?: number;
  staggeraxis?: 'x' | 'y';
  staggerindex?: 'odd' | 'even';
  skewx?: number;
  skewy?: number;
  parallaxoriginx?: number;
  parallaxoriginy?: number;
  /** Every colour is `#rrggbb` or `#aarrggbb`. */
  backgroundcolor?: string;
  compressionlevel?: number;
  nextlayerid?: number;
  nextobjectid?: number;
  /** In order of `firstgid`. */
  tilesets: Tileset[];
  /** From the bottom up. */
  layers: Layer[];
}

interface BaseLayer extends WithProperties {
  id?: number;
  name: string;
  class?: string;
  /** In tiles. 0 in all but very old maps. */
  x: number;
  y: number;
  opacity: number;
  visible: boolean;
  locked?: boolean;
  /** In pixels. */
  offsetx?: number;
  offsety?: number;
  parallaxx?: number;
  parallaxy?: number;
  tintcolor?: string;
  /** The blend mode, such as `multiply`. */
  mode?: string;
}

export interface Chunk extends Point {
  width: number;
  height: number;
  data: TileData;
}

/** It has `data`, or in an infinite map `chunks`, whose bounds are `startx`, `starty`, `width` and `height`. */
export interface TileLayer extends BaseLayer {
  type: 'tilelayer';
  width: number;
  height: number;
  data?: TileData;
  chunks?: Chunk[];
  startx?: number;
  starty?: number;
}

export interface ObjectLayer extends BaseLayer {
  type: 'objectgroup';
  draworder: 'topdown' | 'index';
  color?: string;
  objects: TiledObject[];
}

/** A picture's path is relative to the map. A transparent colour has been applied to the picture already. */
export interface WithPicture {
  image?: string;
  imagewidth?: number;
  imageheight?: number;
  transparentcolor?: string;
}

export interface ImageLayer extends BaseLayer, WithPicture {
  type: 'imagelayer';
  /** Empty if the layer has no picture. */
  image: string;
  repeatx?: boolean;
  repeaty?: boolean;
}

export interface GroupLayer extends BaseLayer {
  type: 'group';
  layers: Layer[];
}

export type Layer = TileLayer | ObjectLayer | ImageLayer | GroupLayer;

/** A rectangle, unless it has a `gid` or one of the fields from `ellipse` on. */
export interface TiledObject extends Point, WithProperties {
  id: number;
  name: string;
  /** Its class. */
  type: string;
  width: number;
  height: number;
  /** Degrees clockwise, about `x` and `y`. */
  rotation: number;
  visible: boolean;
  opacity?: number;
  gid?: number;
  ellipse?: boolean;
  capsule?: boolean;
  point?: boolean;
  polygon?: Point[];
  polyline?: Point[];
  text?: TiledText;
}

export interface TiledText {
  text: string;
  fontfamily?: string;
  pixelsize?: number;
  color?: string;
  wrap?: boolean;
  bold?: boolean;
  italic?: boolean;
  underline?: boolean;
  strikeout?: boolean;
  kerning?: boolean;
  halign?: 'left' | 'center' | 'right' | 'justify';
  valign?: 'top' | 'center' | 'bottom';
}

/** Cut from one `image`, or without one a collection, in which each of `tiles` has its own. */
export interface Tileset extends WithPicture, WithProperties {
  firstgid: number;
  name: string;
  class?: string;
  tilewidth: number;
  tileheight: number;
  tilecount: number;
  columns: number;
  margin: number;
  spacing: number;
  tileoffset?: Point;
  objectalignment?: string;
  tilerendersize?: 'tile' | 'grid';
  fillmode?: 'stretch' | 'preserve-aspect-fit';
  backgroundcolor?: string;
  grid?: { orientation: 'orthogonal' | 'isometric'; width: number; height: number };
  transformations?: { hflip: boolean; vflip: boolean; rotate: boolean; preferuntransformed: boolean };
  /** Only the tiles that have something to say. */
  tiles?: Tile[];
  wangsets?: WangSet[];
  /** What Tiled had before Wang sets. */
  terrains?: ({ name: string; tile: number } & WithProperties)[];
}

export interface Tile extends WithPicture, WithProperties {
  /** Its number in the tileset, from 0. */
  id: number;
  /** Its class. */
  type?: string;
  /** The part of its own `image` that it shows. Default: all. */
  x?: number;
  y?: number;
  width?: number;
  height?: number;
  probability?: number;
  terrain?: number[];
  /** Collision shapes. */
  objectgroup?: ObjectLayer;
  animation?: { tileid: number; duration: number }[];
}

export interface WangSet extends WithProperties {
  name: string;
  class?: string;
  type: 'corner' | 'edge' | 'mixed';
  tile: number;
  colors: ({ name: string; class?: string; color: string; tile: number; probability: number } & WithProperties)[];
  wangtiles: { tileid: number; wangid: number[] }[];
}

/** A `.world` file: where each map lies, in pixels. */
export interface TiledWorld extends WithProperties {
  type: 'world';
  /** Each `fileName` is relative to the world. */
  maps: (Point & { fileName: string; width?: number; height?: number })[];
  onlyShowAdjacentMaps?: boolean;
}

/** Every layer, from the bottom up, each group before its layers. */
export function* eachLayer(layers: readonly Layer[]): Generator<Layer> {
  for (const layer of layers) {
    yield layer;
    if (layer.type === 'group') yield* eachLayer(layer.layers);
  }
}
