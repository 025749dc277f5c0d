import type { RezEntry } from '../../formats/archive.js';
import { RezError } from '../../formats/error.js';
import type { Handle } from '../memory/handle.js';
import type { MemoryManagerHandle } from '../memory/memory-manager-handle.js';
import type { Archive, Payload } from './archive.js';
import { Catalog, type ResourceKey } from './catalog.js';

/** An entry, the archive that has its bytes, and how far it has got on its way into memory. */
export interface Resource {
  entry: RezEntry;
  archive: Archive;
  references: number;
  reading?: Promise<Uint8Array>;
  handle?: Handle;
}

export function resourcesOf(archive: Archive): Resource[] {
  return archive.directory.entries.map((entry) => ({ entry, archive, references: 0 }));
}

/** A RezFile's resources. It counts references, and tells the memory manager which may move or be purged. */
export class Store {
  readonly memory: MemoryManagerHandle;
  archive: Archive;
  catalog: Catalog<Resource>;
  closed = false;

  constructor(memory: MemoryManagerHandle, archive: Archive, resources: Resource[]) {
    this.memory = memory;
    this.archive = archive;
    this.catalog = new Catalog(resources);
  }

  find(target: ResourceKey | Handle): Resource | undefined {
    if (typeof target !== 'object') return this.catalog.find(target);
    const resource = this.catalog.find(target.id);
    return resource?.handle === target ? resource : undefined;
  }

  /** Takes a reference, and fills new memory from `payload` unless the resource is cached. */
  hold(resource: Resource, { size, fill }: Payload): Handle {
    if (!resource.handle?.bytes) {
      this.free(resource);
      resource.handle = this.memory.allocHandle(size, resource.entry);
      try {
        fill(resource.handle.bytes as Uint8Array);
      } catch (error) {
        this.free(resource);
        throw error;
      }
    }
    resource.references++;
    this.memory.clearPurgeFlag(resource.handle);
    return resource.handle;
  }

  /** Tells whether there was a reference to give back. */
  release(target: ResourceKey | Handle): boolean {
    const resource = this.find(target);
    if (!resource?.references) return false;
    if (--resource.references === 0)
      this.memory.setLockedState(resource.handle as Handle, { locked: false, purgeable: true });
    return true;
  }

  /** Parts a resource from its memory, which then needs another owner. */
  detach(resource: Resource): Handle | undefined {
    const { handle } = resource;
    resource.handle = undefined;
    resource.references = 0;
    return handle;
  }

  free(resource: Resource): void {
    this.memory.freeHandle(this.detach(resource));
  }

  checkOpen(): void {
    if (this.closed) throw new RezError('invalid-state', 'The archive is closed.');
  }

  close(): void {
    this.closed = true;
    this.archive.source.close?.();
    for (const resource of this.catalog.items) this.free(resource);
  }
}
