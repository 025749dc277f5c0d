// One plugin of a chain, applied to what the plugins before it made.
import { RezError } from '../../formats/error.js';
import { compareText } from '../disk/paths.js';
import { sha256 } from '../hash.js';
import type { AssetPlugin, CombineContext, CombinePlugin, PluginContext, Source } from '../plugin.js';
import { type Draft, draftsOf } from './drafts.js';
import type { Labels } from './task.js';

export type Ingredient = Source & Pick<Labels, 'references'>;

export async function transformEach(
  plugin: AssetPlugin,
  options: unknown,
  drafts: Draft[],
  contextFor: (name?: string) => PluginContext,
): Promise<Draft[]> {
  const made: Draft[][] = [];
  for (const { data, type: _, ...inherited } of drafts) {
    const result = await plugin.transform(data, options, contextFor(inherited.name));
    made.push(await draftsOf(result, plugin.name, 'transform', inherited));
  }
  return withOneUnnamed(made.flat());
}

export async function combineAll(
  plugin: CombinePlugin,
  options: unknown,
  ingredients: Ingredient[],
  context: CombineContext,
): Promise<Draft[]> {
  if (ingredients.length === 0) return [];
  const distinct = new Map(
    ingredients.map(({ references: _, ...source }) => [`${source.hash} ${source.path}`, source]),
  );
  const sources = [...distinct.values()].sort((a, b) => compareText(a.path, b.path));
  // The result needs what its sources needed, unless that went into it too.
  const paths = new Set(sources.map(({ path }) => path));
  const references = ingredients.flatMap((source) => source.references ?? []).filter((name) => !paths.has(name));
  const result = await plugin.combine(sources, options, context);
  return withOneUnnamed(await draftsOf(result, plugin.name, 'combine', { references }));
}

/** For a plugin that combines what another in the chain has just combined. */
export function ingredientOf({ data, name, references }: Draft, ruleName: string): Ingredient {
  return { path: name ?? ruleName, hash: sha256(data), size: data.length, read: async () => data.slice(), references };
}

function withOneUnnamed(drafts: Draft[]): Draft[] {
  if (drafts.filter(({ name }) => name === undefined).length <= 1) return drafts;
  throw new RezError('invalid-argument', 'of several outputs, all but one need a name');
}
