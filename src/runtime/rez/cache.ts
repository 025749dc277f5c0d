import type { RezEntry } from '../../formats/archive.js';
import type { Handle } from '../memory/handle.js';
import type { MemoryManagerHandle } from '../memory/memory-manager-handle.js';
import type { Payload } from './archive.js';

/** One version of a resource, in memory unless purged. */
export interface Copy {
  entry: RezEntry;
  handle: Handle;
  references: number;
  /**
   * The copies that are let go together; usually just this one. While a game holds two versions of a resource, a
   * release by key could mean either, so from then on both stay until all references to both are gone.
   */
  group: Copy[];
}

export const isHeld = (copy: Copy): boolean => copy.group.some((member) => member.references);

/** Counts references to loaded resources, and tells the memory manager which may move or be purged. */
export class Cache {
  /** Copies of resources that were replaced or removed, kept while the game holds them. */
  readonly retired = new Set<Copy>();
  /** By handle, and by the bytes that were handed out. */
  readonly copies = new WeakMap<object, Copy>();
  readonly #memory: MemoryManagerHandle;

  constructor(memory: MemoryManagerHandle) {
    this.#memory = memory;
  }

  create(entry: RezEntry, { size, fill }: Payload): Copy {
    const handle = this.#memory.allocHandle(size, entry);
    try {
      fill(handle.bytes as Uint8Array);
    } catch (error) {
      this.#memory.freeHandle(handle);
      throw error;
    }
    const copy: Copy = { entry, handle, references: 0, group: [] };
    copy.group = [copy];
    this.copies.set(handle, copy);
    return copy;
  }

  /** Takes one reference from whichever of these copies the game means. Tells whether it held any. */
  release(candidates: (Copy | undefined)[]): boolean {
    const members = new Set<Copy>();
    for (const copy of candidates) if (copy && isHeld(copy)) for (const member of copy.group) members.add(member);
    const group = [...members];
    const holder = group.find((copy) => copy.references);
    if (!holder) return false;
    holder.references--;
    const stillHeld = group.some((copy) => copy.references);
    for (const copy of group) {
      copy.group = stillHeld ? group : [copy];
      if (stillHeld) continue;
      if (this.retired.has(copy)) this.free(copy);
      else this.#memory.setLockedState(copy.handle, { locked: false, purgeable: true });
    }
    return true;
  }

  /** Frees a copy as soon as nothing holds it. */
  retire(copy: Copy | undefined): void {
    if (copy && isHeld(copy)) this.retired.add(copy);
    else this.free(copy);
  }

  free(copy: Copy | undefined): void {
    this.#memory.freeHandle(copy && this.forget(copy));
  }

  /** Stops looking after a copy, and returns its handle. */
  forget(copy: Copy): Handle {
    const others = copy.group.filter((member) => member !== copy);
    // The group's references may be anyone's, so those that remain inherit them.
    if (others[0]) others[0].references += copy.references;
    for (const member of others) member.group = others;
    copy.group = [];
    this.retired.delete(copy);
    this.copies.delete(copy.handle);
    return copy.handle;
  }
}
