import {
  eachLayer,
  type PropertyValue,
  type TiledMap,
  type TypedValue,
  type WithProperties,
} from '../../formats/tiled.js';
import type { PluginContext } from '../../pipeline/plugin.js';
import { isAbsolute, pathBetween } from './paths.js';

/** Points each `file` property at the resource that its file becomes, and warns of those that point at nothing. */
export async function settleFileProperties(map: TiledMap, mapName: string, context: PluginContext): Promise<void> {
  const names = new Map<string, string>();
  for (const { properties = [] } of ownersIn(map)) {
    for (const property of properties) {
      for (const typed of filesIn(property)) {
        const path = typed.value as string;
        if (path === '' || /^[a-z][a-z\d+.-]+:/i.test(path)) continue;
        if (!names.has(path)) {
          const [shipment] = await context.shipments(path);
          if (!shipment && (await context.glob(path)).length === 0)
            context.warn(`The property "${property.name}" points at ${path}, which does not exist.`);
          names.set(path, shipment?.name ?? path);
        }
        const name = names.get(path) ?? path;
        typed.value = isAbsolute(name) ? name : pathBetween(mapName, name);
      }
    }
  }
}

function* ownersIn(map: TiledMap): Generator<WithProperties> {
  yield map;
  const tiles = map.tilesets.flatMap((tileset) => tileset.tiles ?? []);
  for (const layer of [...eachLayer(map.layers), ...tiles.flatMap(({ objectgroup }) => objectgroup ?? [])]) {
    yield layer;
    if (layer.type === 'objectgroup') yield* layer.objects;
  }
  yield* tiles;
  for (const tileset of map.tilesets) {
    yield* [tileset, ...(tileset.terrains ?? [])];
    for (const set of tileset.wangsets ?? []) yield* [set, ...set.colors];
  }
}

function* filesIn(typed: TypedValue): Generator<TypedValue> {
  if (typed.type === 'file') yield typed;
  else for (const item of itemsIn(typed.value)) yield* filesIn(item);
}

/** The items of the lists in a value, which may be members of a class. */
function itemsIn(value: PropertyValue): TypedValue[] {
  if (Array.isArray(value)) return value;
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(itemsIn) : [];
}
