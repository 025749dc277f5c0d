import type { RezEntry } from '../../formats/archive.js';
import type { Archive } from './archive.js';
import type { Cache, Copy } from './cache.js';
import type { Catalog } from './catalog.js';

/** An entry, the archive that has its bytes, and how far it has got on its way into memory. */
export interface Resource {
  entry: RezEntry;
  archive: Archive;
  reading?: Promise<Uint8Array>;
  copy?: Copy;
}

/** An archive that is mounted over others. */
export interface Layer {
  archive: Archive;
  apply(below: Resource[]): Promise<Resource[]>;
}

/** How one set of resources differs from the last. One that was renamed or renumbered is both removed and added. */
export interface RezChanges {
  changed: RezEntry[];
  added: RezEntry[];
  removed: RezEntry[];
}

export function resourcesOf(archive: Archive): Resource[] {
  return archive.directory.entries.map((entry) => ({ entry, archive }));
}

/** Moves the copies of unchanged resources to the new catalog, and retires the rest. */
export function carryOver(previous: Catalog<Resource>, next: Catalog<Resource>, cache: Cache): RezChanges {
  const counterpart = (catalog: Catalog<Resource>, { id, name }: RezEntry): Resource | undefined => {
    const resource = catalog.find(id);
    return resource?.entry.name === name ? resource : undefined;
  };
  const changes: RezChanges = {
    changed: [],
    added: next.entries.filter((entry) => !counterpart(previous, entry)),
    removed: [],
  };
  for (const old of previous.items) {
    const resource = counterpart(next, old.entry);
    if (resource && isUnchanged(old, resource)) {
      resource.copy = old.copy;
    } else {
      changes[resource ? 'changed' : 'removed'].push((resource ?? old).entry);
      cache.retire(old.copy);
    }
  }
  return changes;
}

/** Without a checksum, only the very same bytes of the same open archive are known to be unchanged. */
function isUnchanged({ entry: a, archive }: Resource, { entry: b, archive: other }: Resource): boolean {
  const sameBytes = a.checksum === undefined ? archive === other && a.offset === b.offset : a.checksum === b.checksum;
  return sameBytes && a.size === b.size && a.fixed === b.fixed && a.type === b.type;
}
