import { Block } from './handle.js';

/** The blocks that may be purged now, least recently released first. */
export class PurgeQueue {
  /** The bytes of the arena that they take up. */
  size = 0;
  readonly #edge = new Block();

  get oldest(): Block | undefined {
    return this.#edge.newer === this.#edge ? undefined : this.#edge.newer;
  }

  /** Queues a block anew if its state allows. One that overflowed goes to the front, since it is outside the budget. */
  offer(block: Block): void {
    this.withdraw(block);
    if (!block.purgeable || block.locked || !block.view) return;
    block.older = block.span ? this.#edge.older : this.#edge;
    block.newer = block.older.newer;
    block.older.newer = block.newer.older = block;
    this.size += block.span;
  }

  withdraw(block: Block): void {
    if (block.newer === block) return;
    block.older.newer = block.newer;
    block.newer.older = block.older;
    block.older = block.newer = block;
    this.size -= block.span;
  }
}
