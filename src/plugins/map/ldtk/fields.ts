import * as v from 'valibot';
import type { TiledProperty, Tileset, TypedValue } from '../../../formats/tiled.js';
import { check, within } from '../errors.js';
import { resolvePath } from '../paths.js';
import { type Draft, pathTo, warn } from './draft.js';
import { int, record, text } from './properties.js';
import { Color, EntityRef, type Field, GridPoint, TileRect } from './schema.js';

type Convert = (value: unknown, draft: Draft) => TypedValue | Promise<TypedValue>;

const NO_OBJECT: TypedValue = { type: 'object', value: 0 };
const anyList = v.array(v.unknown());
const asText: Convert = (value) => text(check(v.string(), value));

const CONVERTERS = new Map<string, Convert>(
  Object.entries<Convert>({
    Int: (value) => int(check(v.number(), value)),
    Float: (value) => ({ type: 'float', value: check(v.number(), value) }),
    Bool: (value) => ({ type: 'bool', value: check(v.boolean(), value) }),
    String: asText,
    Multilines: asText,
    Color: (value) => ({ type: 'color', value: `#ff${check(Color, value).slice(1).toLowerCase()}` }),
    FilePath: (value, { conversion }) => {
      const path = check(v.string(), value);
      return { type: 'file', value: path && resolvePath(conversion.context.path, path) };
    },
    Point: (value) => record('Point', check(GridPoint, value)),
    Tile: (value, draft) => tileValue(check(TileRect, value), draft),
    EntityRef: (value, draft) => referenceValue(check(EntityRef, value), draft),
  }),
);

/** The fields of an entity or a level. Tiled has no null, so a field without a value is left out. */
export async function convertFields(fields: readonly Field[], draft: Draft): Promise<TiledProperty[]> {
  const properties: TiledProperty[] = [];
  for (const { __identifier: name, __type: type, __value: value } of fields) {
    if (value !== null)
      properties.push({ name, ...(await within(`field "${name}"`, () => convertField(type, value, draft))) });
  }
  return properties;
}

async function convertField(type: string, value: unknown, draft: Draft): Promise<TypedValue> {
  const itemType = /^Array<(.*)>$/.exec(type)?.[1];
  if (itemType === undefined) return convertValue(type, value, draft);
  const items: TypedValue[] = [];
  const hole = itemType === 'EntityRef' ? NO_OBJECT : text('');
  for (const item of check(anyList, value))
    items.push(item === null ? hole : await convertValue(itemType, item, draft));
  return { type: 'list', value: items };
}

function convertValue(type: string, value: unknown, draft: Draft): TypedValue | Promise<TypedValue> {
  const convert = CONVERTERS.get(type);
  if (convert) return convert(value, draft);
  const enumName = /^(?:Local|Extern)Enum\.(.+)$/.exec(type)?.[1];
  if (enumName) return { type: 'string', propertytype: enumName, value: check(v.string(), value) };
  warn(draft, `A field has the unknown type "${type}". Its value is kept as JSON text.`);
  return text(JSON.stringify(value));
}

/** A part of a tileset's picture. The map takes the tileset, unless it is LDtk's own icons, which have no file. */
export async function tileValue({ tilesetUid, x, y, w, h }: TileRect, draft: Draft): Promise<TypedValue> {
  const { tilesets } = draft.conversion;
  const definition = tilesets.definition(tilesetUid);
  if (!definition) warn(draft, `A tile is from the tileset ${tilesetUid}, which the project no longer has.`);
  const tileset = definition?.relPath ? await tilesets.get(tilesetUid) : undefined;
  if (tileset) draft.tilesets.add(tileset);
  const part = { tileset: definition?.identifier ?? '', x, y, width: w, height: h };
  return record('Tile', tileset ? { ...part, ...tilesCovered(tileset, part) } : part);
}

/** The same part by tile numbers, which still hold after `extrude` has moved the tiles in their picture. */
function tilesCovered(
  { firstgid, margin, spacing, tilewidth, columns }: Tileset,
  { x, y, width, height }: Record<'x' | 'y' | 'width' | 'height', number>,
): Record<string, number> {
  const tiles = (pixels: number): number => Math.round(pixels / (tilewidth + spacing));
  const gid = firstgid + tiles(y - margin) * columns + tiles(x - margin);
  return { gid, columns: tiles(width + spacing), rows: tiles(height + spacing) };
}

/** Tiled's own kind of reference reaches only within one map. */
function referenceValue({ entityIid, levelIid }: v.InferOutput<typeof EntityRef>, draft: Draft): TypedValue {
  const { conversion } = draft;
  const level = conversion.levelsByIid.get(levelIid);
  const entity = level && conversion.findEntity(level, entityIid);
  if (!level || !entity) {
    warn(draft, `A field refers to the entity ${entityIid}, which the project no longer has.`);
    return NO_OBJECT;
  }
  const object = conversion.objectId(entity);
  if (level === draft.level) return { type: 'object', value: object };
  return record('EntityRef', { level: level.identifier, map: pathTo(draft, level), object, iid: entityIid });
}
