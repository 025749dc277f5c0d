// What the importer relies on in Tiled's files, with Tiled's defaults. Any other field is carried over as it is.
import * as v from 'valibot';

const number = v.pipe(v.number(), v.finite());
const whole = (least: number, most = 2 ** 31): v.GenericSchema<number> =>
  v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(most));
const position = whole(-(2 ** 31));
const name = v.optional(v.string(), '');
const nodes = v.optional(
  v.array(v.custom<Record<string, unknown>>((node) => node === Object(node), 'Expected an object')),
  [],
);
const Point = v.looseObject({ x: number, y: number });
const color = v.optional(
  v.pipe(v.string(), v.regex(/^(#?([\da-f]{2}){3,4})?$/i, 'Expected a colour such as "#ff00ff"')),
);
const picture = { image: v.optional(v.string()), transparentcolor: color };

export const Property = v.pipe(
  v.looseObject({ type: v.optional(v.string(), 'string'), value: v.nullish(v.unknown(), '') }),
  v.check(
    ({ type, value }) => !['int', 'float', 'object'].includes(type) || typeof value === 'number',
    'Expected a number',
  ),
  v.check(({ type, value }) => type !== 'file' || typeof value === 'string', 'Expected a path'),
);

export const MapHead = v.looseObject({
  nextlayerid: v.optional(whole(0)),
  nextobjectid: v.optional(whole(0)),
  orientation: v.optional(v.string(), 'orthogonal'),
  renderorder: v.optional(v.string(), 'right-down'),
  width: whole(0),
  height: whole(0),
  tilewidth: whole(1),
  tileheight: whole(1),
  infinite: v.optional(
    v.pipe(
      v.union([v.boolean(), v.number()]),
      v.transform((value) => Boolean(value)),
    ),
    false,
  ),
  tilesets: nodes,
  layers: nodes,
});

const layer = {
  id: v.optional(whole(0)),
  name,
  x: v.optional(number, 0),
  y: v.optional(number, 0),
  opacity: v.optional(number, 1),
  visible: v.optional(v.boolean(), true),
  offsetx: v.optional(number),
  offsety: v.optional(number),
};
const data = v.custom<string | unknown[]>(
  (value) => typeof value === 'string' || Array.isArray(value),
  'Expected tile numbers',
);

export const Chunk = v.looseObject({ x: position, y: position, width: whole(1), height: whole(1), data });

export const Layer = v.variant('type', [
  v.looseObject({
    ...layer,
    type: v.literal('tilelayer'),
    width: v.optional(whole(0)),
    height: v.optional(whole(0)),
    encoding: v.optional(v.picklist(['csv', 'base64'])),
    compression: v.optional(v.picklist(['', 'zlib', 'gzip', 'zstd'])),
    data: v.optional(data),
    chunks: nodes,
  }),
  v.looseObject({
    ...layer,
    type: v.literal('objectgroup'),
    draworder: v.optional(v.string(), 'topdown'),
    objects: nodes,
  }),
  v.looseObject({ ...layer, ...picture, type: v.literal('imagelayer') }),
  v.looseObject({ ...layer, type: v.literal('group'), layers: nodes }),
]);

export const TiledObject = v.looseObject({
  id: v.optional(whole(0), 0),
  name,
  type: name,
  x: v.optional(number, 0),
  y: v.optional(number, 0),
  width: v.optional(number, 0),
  height: v.optional(number, 0),
  rotation: v.optional(number, 0),
  visible: v.optional(v.boolean(), true),
  gid: v.optional(whole(0, 2 ** 32 - 1)),
  polygon: v.optional(v.array(Point)),
  polyline: v.optional(v.array(Point)),
});

export const TilesetLink = v.looseObject({ firstgid: whole(1), source: v.optional(v.string()) });
export const Template = v.looseObject({ object: v.looseObject({}), tileset: v.optional(TilesetLink) });

export const Tileset = v.looseObject({
  ...picture,
  name,
  tilewidth: whole(0),
  tileheight: whole(0),
  margin: v.optional(whole(0), 0),
  spacing: v.optional(whole(0), 0),
  columns: v.optional(whole(0), 0),
  tilecount: v.optional(whole(0), 0),
  tileoffset: v.optional(v.looseObject({ x: v.optional(number, 0), y: v.optional(number, 0) })),
  tiles: nodes,
  wangsets: nodes,
  terrains: nodes,
});

export const Tile = v.looseObject({
  ...picture,
  id: whole(0),
  objectgroup: v.optional(v.looseObject({})),
  animation: v.optional(v.array(v.looseObject({ tileid: whole(0), duration: number }))),
});

export const WangSet = v.looseObject({ colors: nodes, wangtiles: nodes });
