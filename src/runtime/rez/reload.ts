import { Archive } from './archive.js';
import type { RezChanges } from './layered-store.js';
import type { RezFile } from './rez-file.js';
import type { RezInput } from './source.js';

/**
 * Points `rez` at a new version of its archive, under whatever is mounted. Unchanged resources stay cached, the others
 * load anew, and data that is held stays valid until released. If the new version cannot be used, nothing changes.
 */
export function reload<Name extends string>(rez: RezFile<Name>, source: RezInput): Promise<RezChanges<Name>> {
  const { store } = rez;
  return store.inTurn(async () => store.restack(await Archive.open(source, store.archive.options), store.layers));
}
