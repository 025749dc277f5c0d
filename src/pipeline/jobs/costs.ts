// Costs are rough, in bytes of fast compression. A million take some 15 ms.
import type { Recipe } from './task.js';

const FILE_COST = 2_000;
const PLUGIN_COST = 150_000;
const PART_COST = 50_000;
const BEST_EFFORT_FACTOR = 60;

/** Queued for a thread, to keep it busy while the main thread works too. */
export const BACKLOG_COST = 1_000_000;
/** The longest that the main thread may be kept from handing out work. */
export const INLINE_COST = 3_000_000;

export function costOf({ steps, compressors, effort }: Recipe, size: number): number {
  const packing = size * compressors.length * (effort === 'best' ? BEST_EFFORT_FACTOR : 1);
  return FILE_COST + packing + steps.length * (PLUGIN_COST + size);
}

export function partCostOf(inputSize: number): number {
  return PART_COST + inputSize;
}
