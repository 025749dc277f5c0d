import { type Follower, followersOf } from '../runtime/live/followers.js';
import type { RezFile } from '../runtime/rez/rez-file.js';
import { partsOf } from './resources.js';

export interface Changed {
  /** The resources whose bytes are new. */
  names: Set<string | undefined>;
  /** Whether a resource is one of those, or refers to one, as an atlas does to its pages. */
  affects(name: string): boolean;
}

/** Calls `update` after each hot reload of `rez`, until the function that it returns is called. */
export function followChanges(rez: RezFile, update: (changed: Changed) => Promise<void>): () => void {
  const follower: Follower = ({ changed, added }) => {
    const names = new Set([...changed, ...added].map(({ name }) => name));
    const affects = (name: string): boolean => partsOf(rez, name).some((part) => names.has(part.name));
    return update({ names, affects });
  };
  followersOf(rez).add(follower);
  return () => followersOf(rez).delete(follower);
}

/** Runs every step, one at a time, so that one broken file does not hold up the others. Then throws the first failure. */
export async function runAll(steps: (() => Promise<void>)[]): Promise<void> {
  const failures: unknown[] = [];
  for (const step of steps) await step().catch((error) => failures.push(error));
  if (failures.length > 0) throw failures[0];
}
