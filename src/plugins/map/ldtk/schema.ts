// The parts of LDtk's JSON that the importer reads. Fields that LDtk has added since 1.0 are optional.
import * as v from 'valibot';

const MAX_PIXELS = 2 ** 31;
/** LDtk numbers an IntGrid's values from 1, and each becomes a tile. */
const MAX_INT_GRID_VALUE = 4096;

const number = v.pipe(v.number(), v.finite());
const whole = (least: number, most = MAX_PIXELS): v.GenericSchema<number> =>
  v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(most));
const position = whole(-MAX_PIXELS);
const fraction = v.pipe(v.number(), v.minValue(0), v.maxValue(1));
const pair = v.tuple([number, number]);
export const Color = v.pipe(v.string(), v.regex(/^#[\da-f]{6}$/i, 'Expected a colour such as "#ff8000"'));
/** It becomes part of a resource's name. */
const identifier = v.pipe(v.string(), v.regex(/^[^\p{Cc}/\\:.][^\p{Cc}/\\:]*$/u, 'Expected a name without / \\ or :'));
const listOf = <Item extends v.GenericSchema>(item: Item): v.NullishSchema<v.ArraySchema<Item, undefined>, []> =>
  v.nullish(v.array(item), []);

export const TileRect = v.object({ tilesetUid: number, x: number, y: number, w: number, h: number });
export const GridPoint = v.object({ cx: number, cy: number });
export const EntityRef = v.object({ entityIid: v.string(), levelIid: v.string() });

const Field = v.object({ __identifier: v.string(), __type: v.string(), __value: v.nullish(v.unknown(), null) });

const Entity = v.object({
  __identifier: v.string(),
  __pivot: pair,
  __tags: listOf(v.string()),
  __tile: v.nullish(TileRect),
  iid: v.string(),
  defUid: number,
  px: pair,
  width: whole(0),
  height: whole(0),
  fieldInstances: listOf(Field),
});

export interface PlacedTile {
  /** Its top left corner in the layer, and in the tileset's picture. */
  px: [number, number];
  src: [number, number];
  /** Bit 0 mirrors it left to right, and bit 1 top to bottom. */
  f: number;
  /** Its opacity. */
  a?: number;
}

/** There may be millions of tiles, so they are checked where they lie, and not copied. */
function isTile(tile: unknown): boolean {
  const { px, src, f, a = 1 } = (tile ?? {}) as PlacedTile;
  const isPair = (pair: unknown): boolean =>
    Array.isArray(pair) && Number.isInteger(pair[0]) && Number.isInteger(pair[1]);
  return isPair(px) && isPair(src) && f === (f & 3) && typeof a === 'number' && a >= 0 && a <= 1;
}

const tiles = listOf(v.custom<PlacedTile>(isTile, 'Expected a tile with "px", "src" and "f", and an "a" from 0 to 1'));

export const LayerInstance = v.object({
  __identifier: identifier,
  __type: v.picklist(['IntGrid', 'Entities', 'Tiles', 'AutoLayer']),
  __cWid: whole(0),
  __cHei: whole(0),
  __gridSize: whole(1),
  __opacity: fraction,
  __pxTotalOffsetX: position,
  __pxTotalOffsetY: position,
  __tilesetDefUid: v.nullish(number),
  iid: v.string(),
  layerDefUid: number,
  visible: v.optional(v.boolean(), true),
  intGridCsv: v.optional(v.custom<unknown[]>(Array.isArray, 'Expected a list of numbers'), []),
  gridTiles: tiles,
  autoLayerTiles: tiles,
  entityInstances: listOf(Entity),
});

/** What a project says of each level, even of one that it keeps in another file. */
const LevelHead = v.looseObject({
  identifier,
  iid: v.string(),
  worldX: position,
  worldY: position,
  pxWid: whole(1),
  pxHei: whole(1),
  externalRelPath: v.nullish(v.string()),
});

export const Level = v.object({
  ...LevelHead.entries,
  worldDepth: v.optional(position, 0),
  __bgColor: Color,
  bgRelPath: v.nullish(v.string()),
  bgPos: v.nullish(v.string()),
  bgPivotX: v.optional(fraction, 0.5),
  bgPivotY: v.optional(fraction, 0.5),
  __neighbours: listOf(v.object({ levelIid: v.string(), dir: v.string() })),
  fieldInstances: listOf(Field),
  layerInstances: v.array(v.unknown()),
});

const LayerDefinition = v.object({
  uid: number,
  identifier,
  __type: v.string(),
  gridSize: whole(1),
  parallaxFactorX: v.optional(number, 0),
  parallaxFactorY: v.optional(number, 0),
  parallaxScaling: v.optional(v.boolean(), true),
  tilePivotX: v.optional(fraction, 0),
  tilePivotY: v.optional(fraction, 0),
  intGridValues: listOf(
    v.object({
      value: whole(1, MAX_INT_GRID_VALUE),
      identifier: v.nullish(v.string()),
      color: Color,
      groupUid: v.nullish(number),
    }),
  ),
  intGridValuesGroups: listOf(v.object({ uid: number, identifier: v.nullish(v.string()) })),
});

const TilesetDefinition = v.object({
  uid: number,
  identifier,
  relPath: v.nullish(v.string()),
  embedAtlas: v.nullish(v.string()),
  pxWid: whole(0),
  pxHei: whole(0),
  tileGridSize: whole(1),
  spacing: whole(0),
  padding: whole(0),
  tags: listOf(v.string()),
  customData: listOf(v.object({ tileId: whole(0), data: v.string() })),
  enumTags: listOf(v.object({ enumValueId: v.string(), tileIds: v.array(whole(0)) })),
});

const World = v.object({
  identifier,
  worldLayout: v.nullish(v.string()),
  levels: listOf(LevelHead),
});

export const Project = v.object({
  defs: v.object({
    layers: v.array(LayerDefinition),
    tilesets: listOf(TilesetDefinition),
    entities: listOf(v.object({ uid: number, renderMode: v.optional(v.string()) })),
  }),
  worldLayout: v.nullish(v.string()),
  levels: listOf(LevelHead),
  worlds: listOf(World),
});

export type Project = v.InferOutput<typeof Project>;
export type World = v.InferOutput<typeof World>;
export type LevelHead = v.InferOutput<typeof LevelHead>;
export type Level = v.InferOutput<typeof Level>;
export type LayerInstance = v.InferOutput<typeof LayerInstance>;
export type LayerDefinition = v.InferOutput<typeof LayerDefinition>;
export type TilesetDefinition = v.InferOutput<typeof TilesetDefinition>;
export type Entity = v.InferOutput<typeof Entity>;
export type Field = v.InferOutput<typeof Field>;
export type TileRect = v.InferOutput<typeof TileRect>;
