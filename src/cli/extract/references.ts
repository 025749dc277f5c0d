import type { Reference, RezEntry } from '../../formats/archive.js';
import { foldName } from '../../formats/archive-names.js';

/** An archive's references, as a manifest must spell them for a build to store the same ones. */
export class ManifestReferences {
  readonly #entries: readonly RezEntry[];
  readonly #byNameOrId = new Map<Reference, RezEntry>();
  readonly #byFoldedName = new Map<string, RezEntry>();

  constructor(entries: readonly RezEntry[]) {
    this.#entries = entries;
    // Backwards, so that the lowest id keeps a repeated name.
    for (const entry of entries.toReversed()) {
      this.#byNameOrId.set(entry.id, entry);
      if (entry.name === undefined) continue;
      this.#byNameOrId.set(entry.name, entry);
      this.#byFoldedName.set(foldName(entry.name), entry);
    }
  }

  /** A rule's `references`. A manifest cannot name an id of another archive, as a patch can, so that is left out. */
  of({ references }: RezEntry): Reference[] | undefined {
    const targets = references.flatMap((target) => {
      const found = this.#byNameOrId.get(target);
      if (typeof target === 'number') return found ? target : [];
      // To a build, "A" would mean an "a" that comes before it.
      return found && found !== this.#byFoldedName.get(foldName(target)) ? found.id : target;
    });
    return targets.length > 0 ? targets : undefined;
  }

  /** The archive's `external`: the names that its resources need and that it does not have. */
  external(): string[] | undefined {
    const names = this.#entries
      .flatMap(({ references }) => references)
      .filter((target): target is string => typeof target === 'string' && !this.#byFoldedName.has(foldName(target)));
    return names.length > 0 ? [...new Set(names)] : undefined;
  }
}
