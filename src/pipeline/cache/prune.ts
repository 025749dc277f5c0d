import type { CachedResult } from './cache.js';
import type { Packs } from './packs.js';

export const DEFAULT_CACHE_LIMIT: number = 2 ** 31;

/** The cache holds this many times the results of one build, and a few more. */
const MAX_GENERATIONS = 3;
const SPARE_RESULTS = 200;
/** A result goes when this many builds in a row have not needed it, so that a long watch session stays flat. */
const MAX_IDLE_BUILDS = 200;
/** Old results are evicted down to this share of the limit, so that pruning is rare. */
const LOW_WATER = 0.75;
/** An upper estimate of what a result adds to the index and the receipt. */
const BOOKKEEPING_BYTES = 1024;
const MAX_SMALL_PACKS = 16;
const SMALL_PACK_BYTES = 8 << 20;

/** Evicts the least recently used results, then gives their room back to the disk. */
export function prune(results: Map<string, CachedResult>, packs: Packs, buildNumber: number, limit: number): void {
  const isOverLimit = sum(packs.sizes.values()) + results.size * BOOKKEEPING_BYTES > limit;
  const smallPacks = [...packs.sizes].filter(([, size]) => size < SMALL_PACK_BYTES).map(([pack]) => pack);
  if (!isOverLimit && smallPacks.length <= MAX_SMALL_PACKS && !hasMuchThatIsOld(results, packs, buildNumber)) return;
  const needed = evict(results, buildNumber, isOverLimit ? limit : Infinity);

  const liveBytes = new Map<string, number>();
  for (const [hash, [pack, , size]] of packs.blobs) {
    if (needed.has(hash)) liveBytes.set(pack, (liveBytes.get(pack) ?? 0) + size);
    else packs.blobs.delete(hash);
  }
  const wasteful = [...packs.sizes]
    .filter(([pack, size]) => (liveBytes.get(pack) ?? -1) < (isOverLimit ? size : size / 2))
    .map(([pack]) => pack);
  packs.rewrite(new Set([...wasteful, ...(smallPacks.length > MAX_SMALL_PACKS ? smallPacks : [])]));
}

function hasMuchThatIsOld(results: Map<string, CachedResult>, packs: Packs, buildNumber: number): boolean {
  let current = 0;
  for (const result of results.values()) {
    if (result.used < buildNumber - MAX_IDLE_BUILDS) return true;
    if (result.used === buildNumber) current += result.outputs.length;
  }
  return Math.max(results.size, packs.blobs.size) > MAX_GENERATIONS * current + SPARE_RESULTS;
}

/** Returns the blobs that the remaining results need. */
function evict(results: Map<string, CachedResult>, buildNumber: number, limit: number): Set<string> {
  const newestFirst = [...results].sort(([, a], [, b]) => b.used - a.used);
  const current = newestFirst.filter(([, { used }]) => used === newestFirst[0][1].used).length;
  const needed = new Set<string>();
  let bytes = 0;
  for (const [rank, [key, { outputs, used }]] of newestFirst.entries()) {
    const extra = BOOKKEEPING_BYTES + sum(outputs.map(({ blob, packedSize }) => (needed.has(blob) ? 0 : packedSize)));
    const isOld =
      rank >= MAX_GENERATIONS * current + SPARE_RESULTS || (rank >= current && used < buildNumber - MAX_IDLE_BUILDS);
    if (isOld || bytes + extra > (used === buildNumber ? limit : limit * LOW_WATER)) {
      results.delete(key);
      continue;
    }
    bytes += extra;
    for (const { blob } of outputs) needed.add(blob);
  }
  return needed;
}

function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}
