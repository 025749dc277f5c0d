import type { Block } from './handle.js';

/**
 * The arena's gaps, in a binary trie of their addresses. Its depth depends on the arena's size alone, so finding the
 * lowest or highest gap that is large enough takes the same time however many blocks there are.
 */
export interface GapTree {
  largest: number;
  low?: GapTree;
  high?: GapTree;
  /** In a leaf, the block that the gap follows. */
  block?: Block;
}

/** Records the gap after `block` and returns the new tree, which covers `range` addresses. Size 0 removes the gap. */
export function setGap(
  tree: GapTree | undefined,
  range: number,
  address: number,
  size: number,
  block: Block,
): GapTree | undefined {
  if (range === 1) return size ? { largest: size, block } : undefined;
  if (!tree && !size) return undefined;
  const node = tree ?? { largest: 0, low: undefined, high: undefined };
  const half = range >> 1;
  if (address & half) node.high = setGap(node.high, half, address, size, block);
  else node.low = setGap(node.low, half, address, size, block);
  node.largest = Math.max(node.low?.largest ?? 0, node.high?.largest ?? 0);
  return node.largest ? node : undefined;
}

/** The block before the lowest, or the highest, gap of at least `size`. */
export function findGap(tree: GapTree | undefined, size: number, highest: boolean): Block | undefined {
  if (!tree || tree.largest < size) return undefined;
  return (
    tree.block ??
    findGap(highest ? tree.high : tree.low, size, highest) ??
    findGap(highest ? tree.low : tree.high, size, highest)
  );
}
