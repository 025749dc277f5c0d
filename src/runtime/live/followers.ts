import type { RezChanges } from '../rez/layered-store.js';
import type { RezFile } from '../rez/rez-file.js';

export type Follower = (changes: RezChanges) => unknown;

const followers = /* @__PURE__ */ new WeakMap<RezFile, Set<Follower>>();

/** The engine adapters that hear of an archive's hot reloads. They do so before the game, which then sees their work. */
export function followersOf(rez: RezFile): Set<Follower> {
  const known = followers.get(rez) ?? new Set();
  followers.set(rez, known);
  return known;
}
