import { type KeyPath, valueAt } from './manifest.js';
import type { ParsedYaml } from './yaml.js';

/**
 * Flattens the lists inside each archive's `assets`, which is how archives share rules. From here on a rule is known
 * by its place in the flat list, and only `locate` remembers where it was written.
 */
export function flattenRules({ value, typed, locate }: ParsedYaml): ParsedYaml {
  const archives = valueAt(value, ['archives']);
  if (!Array.isArray(archives)) return { value, typed, locate };
  const places = archives.map((archive) => (Array.isArray(archive?.assets) ? placesIn(archive.assets) : undefined));

  const flatten = (tree: unknown): unknown => ({
    ...(tree as object),
    archives: places.map((rules, index) => {
      const archive = valueAt(tree, ['archives', index]) as object;
      return rules ? { ...archive, assets: rules.map((place) => valueAt(archive, ['assets', ...place])) } : archive;
    }),
  });
  const asWritten = (path: KeyPath): KeyPath => {
    const [top, index, key, rule, ...rest] = path;
    const place = top === 'archives' && key === 'assets' ? places[Number(index)]?.[Number(rule)] : undefined;
    return place ? [top, index, key, ...place, ...rest] : path;
  };
  return { value: flatten(value), typed: flatten(typed), locate: (path, part) => locate(asWritten(path), part) };
}

function placesIn(list: unknown[]): number[][] {
  return list.flatMap((item, index) =>
    Array.isArray(item) ? placesIn(item).map((place) => [index, ...place]) : [[index]],
  );
}
