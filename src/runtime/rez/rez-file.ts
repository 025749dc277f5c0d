import { type ArchiveLayout, type CodecSignatures, NO_CODEC, type RezEntry } from '../../formats/archive.js';
import { withoutPrefix } from '../../formats/archive-names.js';
import { RezError } from '../../formats/error.js';
import type { Decompress } from '../decompress/decompress.js';
import type { Handle } from '../memory/handle.js';
import { MemoryManagerHandle } from '../memory/memory-manager-handle.js';
import { Archive, type ArchiveOptions, type Payload } from './archive.js';
import { Cache, type Copy, isHeld } from './cache.js';
import { Catalog, type ResourceKey } from './catalog.js';
import { carryOver, type Layer, type Resource, type RezChanges, resourcesOf } from './resource.js';
import type { RezInput } from './source.js';

export type { ResourceKey };

/** Gives the contents of the loose file that stands in for a resource, if there is one. */
export type LooseFiles = (name: string) => Uint8Array | undefined;

export interface RezFileOptions extends ArchiveOptions {
  /** Where resources are loaded. Several archives may share one. By default each has its own, of 16 MiB. */
  memory?: MemoryManagerHandle;
  /** Whether each resource is checked against its checksum as it loads. It is unless this is false. */
  verify?: boolean;
  looseFiles?: LooseFiles;
}

/** Does something with a resource once its bytes are at hand. */
type Use<Result> = (resource: Resource, payload: Payload) => Result;

/**
 * An open archive. It loads resources on demand, counts references to them, and keeps released ones cached for as long
 * as there is room. Give `Name` the type from a generated id file to make a misspelt name a compile error.
 */
export class RezFile<Name extends string = string> {
  readonly memory: MemoryManagerHandle;
  /** While this is set, a loose file overrides the resource of its name when that is next read. */
  looseFiles: LooseFiles | undefined;
  readonly #options: RezFileOptions;
  readonly #cache: Cache;
  readonly #decompressors: Decompress[] = [];
  #base: Archive;
  #layers: Layer[] = [];
  #catalog: Catalog<Resource>;
  #lastUpdate: Promise<unknown> = Promise.resolve();
  #closed = false;

  private constructor(base: Archive, options: RezFileOptions) {
    this.memory = options.memory ?? new MemoryManagerHandle();
    this.looseFiles = options.looseFiles;
    this.#options = options;
    this.#cache = new Cache(this.memory);
    this.#base = base;
    this.#catalog = new Catalog(resourcesOf(base));
  }

  /** Reads an archive's directory. Resources are read when they are asked for. */
  static async open<Name extends string = string>(
    source: RezInput,
    options: RezFileOptions = {},
  ): Promise<RezFile<Name>> {
    return new RezFile(await Archive.open(source, options), options);
  }

  /** In rising order of id. */
  get entries(): readonly RezEntry[] {
    return this.#catalog.entries;
  }

  get lowestId(): number | undefined {
    return this.entries[0]?.id;
  }

  get highestId(): number | undefined {
    return this.entries.at(-1)?.id;
  }

  get codecs(): CodecSignatures {
    return this.#base.directory.codecs;
  }

  get layout(): ArchiveLayout {
    return this.#base.directory.layout;
  }

  /** True of rezkit's archives, and of no other tool's. */
  get hasChecksums(): boolean {
    return !!this.#base.directory.sections;
  }

  entry(key: ResourceKey<Name>): RezEntry | undefined {
    return this.#catalog.find(key)?.entry;
  }

  /** The id of the resource that a handle, or the bytes from `load`, belong to. */
  idOf(data: Handle | Uint8Array): number | undefined {
    const copy = this.#cache.copies.get(data);
    return copy?.group[0] && copy.entry.id;
  }

  /** Whether a resource is in memory, so that loading it needs no read. */
  isCached(key: ResourceKey<Name>): boolean {
    return !!this.#catalog.find(key)?.copy?.handle.bytes;
  }

  /** Takes a reference to a resource and gives its bytes, which stay put until it is released. */
  load(key: ResourceKey<Name>): Promise<Uint8Array> {
    return this.#fetch(key, this.#lock);
  }

  loadSync(key: ResourceKey<Name>): Uint8Array {
    return this.#fetchSync(key, this.#lock);
  }

  /** Takes a reference to a resource and gives its handle. Until it is released it may move, but is not purged. */
  loadHandle(key: ResourceKey<Name>): Promise<Handle> {
    return this.#fetch(key, this.#hold);
  }

  loadHandleSync(key: ResourceKey<Name>): Handle {
    return this.#fetchSync(key, this.#hold);
  }

  /** Copies a resource into `buffer` or a new array, without caching it, and gives the part that was filled. */
  read(key: ResourceKey<Name>, buffer?: Uint8Array): Promise<Uint8Array> {
    return this.#fetch(key, copyInto(buffer));
  }

  readSync(key: ResourceKey<Name>, buffer?: Uint8Array): Uint8Array {
    return this.#fetchSync(key, copyInto(buffer));
  }

  /** Brings a resource into the cache without keeping a reference. */
  async preload(key: ResourceKey<Name>): Promise<void> {
    this.release(await this.loadHandle(key));
  }

  /** Gives back one reference. After the last, the resource stays cached but may be moved or purged. */
  release(target: ResourceKey<Name> | Handle | Uint8Array): void {
    const isKey = typeof target !== 'object';
    const copies = isKey
      ? [
          ...[...this.#cache.retired].filter((copy) => new Catalog([copy]).find(target)),
          this.#catalog.find(target)?.copy,
        ]
      : [this.#cache.copies.get(target)];
    if (!this.#cache.release(copies) && !this.#closed)
      throw new RezError('invalid-state', `Resource ${isKey ? target : this.idOf(target)} is not held.`);
  }

  /** Frees a resource's memory at once, whoever holds it. */
  kill(key: ResourceKey<Name>): void {
    this.memory.freeHandle(this.#abandon(this.#require(key)));
  }

  /** Hands a resource's memory over to the caller, who must free it. Gives nothing unless it is cached. */
  detach(key: ResourceKey<Name>): Handle | undefined {
    const handle = this.isCached(key) ? this.#abandon(this.#require(key)) : undefined;
    if (handle) this.memory.clearPurgeFlag(handle);
    return handle;
  }

  /** Frees every cached resource that nothing holds. */
  purgeCache(): void {
    for (const resource of this.#catalog.items)
      if (resource.copy && !isHeld(resource.copy)) this.memory.freeHandle(this.#abandon(resource));
  }

  /** Gives a name an id, unless it has one, so that its loose file can be loaded like any resource. */
  addName(name: string): number {
    const known = this.#catalog.find(name);
    if (known) return known.entry.id;
    const entry = {
      id: (this.highestId ?? 0) + 1,
      name: withoutPrefix(name),
      nameEncoding: 'utf-8',
      size: 0,
      packedSize: 0,
      offset: 0,
      slot: 0,
      codec: NO_CODEC,
      fixed: false,
    } as RezEntry;
    this.#catalog = new Catalog([...this.#catalog.items, { entry, archive: this.#base }]);
    return entry.id;
  }

  /** Forgets a resource. The archive is not changed, and data that is held stays valid until released. */
  removeName(key: ResourceKey<Name>): void {
    const removed = this.#require(key);
    this.#cache.retire(removed.copy);
    this.#catalog = new Catalog(this.#catalog.items.filter((resource) => resource !== removed));
  }

  /** Unpacks a slot's resources with `decompressor`, whatever the header says. */
  registerDecompressor(slot: 1 | 2 | 3, decompressor: Decompress): void {
    if (!this.codecs[slot - 1]) throw new RezError('invalid-argument', `${slot} is not a slot from 1 to 3.`);
    this.#decompressors[slot] = decompressor;
  }

  /**
   * Switches to a new version of the archive. Unchanged resources stay cached, the others load anew, and data that is
   * held stays valid until released. If the new version cannot be opened, nothing changes.
   */
  reload(source: RezInput): Promise<RezChanges> {
    return this.update(source);
  }

  /** Frees every resource, held or not, and closes the source. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    for (const archive of [this.#base, ...this.#layers.map((layer) => layer.archive)]) archive.source.close?.();
    for (const resource of this.#catalog.items) this.memory.freeHandle(this.#abandon(resource));
    for (const copy of this.#cache.retired) this.#cache.free(copy);
  }

  /** @internal Replaces the base archive, or changes the layers over it. Updates take turns, so the last one wins. */
  update(source?: RezInput, changeLayers = (layers: Layer[]): Layer[] => layers): Promise<RezChanges> {
    const run = async (): Promise<RezChanges> => {
      const base = source === undefined ? this.#base : await Archive.open(source, this.#options);
      let unused = base;
      try {
        const layers = changeLayers(this.#layers);
        let resources = resourcesOf(base);
        for (const layer of layers) resources = await layer.apply(resources);
        this.#checkOpen();
        const previous = this.#catalog;
        [unused, this.#base, this.#layers, this.#catalog] = [this.#base, base, layers, new Catalog(resources)];
        return carryOver(previous, this.#catalog, this.#cache);
      } finally {
        if (unused.source !== this.#base.source) unused.source.close?.();
      }
    };
    const update = this.#lastUpdate.then(run, run);
    this.#lastUpdate = update;
    return update;
  }

  #checkOpen(): void {
    if (this.#closed) throw new RezError('invalid-state', 'The archive is closed.');
  }

  #require(key: ResourceKey): Resource {
    this.#checkOpen();
    if (typeof key === 'string' && !this.#catalog.find(key) && this.looseFiles?.(withoutPrefix(key))) this.addName(key);
    const resource = this.#catalog.find(key);
    if (!resource) throw new RezError('not-found', `The archive has no resource ${key}.`);
    return resource;
  }

  /** Memory is allocated and filled in one step after the read, so no other load can move it meanwhile. */
  async #fetch<Result>(key: ResourceKey, use: Use<Result>): Promise<Result> {
    const resource = this.#require(key);
    const atHand = this.#atHand(resource);
    if (atHand) return use(resource, atHand);
    resource.reading ??= resource.archive.readPacked(resource.entry);
    const { reading } = resource;
    const [result] = await Promise.allSettled([reading]);
    if (resource.reading === reading) resource.reading = undefined;
    if (this.#require(key) !== resource) return this.#fetch(key, use);
    if (result.status === 'rejected') throw result.reason;
    return use(resource, this.#unpack(resource, result.value));
  }

  #fetchSync<Result>(key: ResourceKey, use: Use<Result>): Result {
    const resource = this.#require(key);
    return use(
      resource,
      this.#atHand(resource) ?? this.#unpack(resource, resource.archive.readPackedSync(resource.entry)),
    );
  }

  /** The cached copy or the loose file. */
  #atHand({ copy, entry }: Resource): Payload | undefined {
    const bytes = copy?.handle.bytes ?? (entry.name ? this.looseFiles?.(entry.name) : undefined);
    return bytes && { size: bytes.length, fill: (output) => output.set(bytes) };
  }

  #unpack({ archive, entry }: Resource, packed: Uint8Array): Payload {
    // A mounted archive may use the slot for another codec.
    const custom = entry.codec === this.codecs[entry.slot - 1] ? this.#decompressors[entry.slot] : undefined;
    return archive.unpack(entry, packed, this.#options.verify, custom);
  }

  readonly #hold: Use<Handle> = (resource, payload) => {
    if (!resource.copy?.handle.bytes) {
      this.memory.freeHandle(this.#abandon(resource));
      resource.copy = this.#cache.create(resource.entry, payload);
    }
    resource.copy.references++;
    this.memory.clearPurgeFlag(resource.copy.handle);
    return resource.copy.handle;
  };

  readonly #lock: Use<Uint8Array> = (resource, payload) => {
    const bytes = this.memory.lock(this.#hold(resource, payload)) as Uint8Array;
    this.#cache.copies.set(bytes, resource.copy as Copy);
    return bytes;
  };

  /** Parts a resource from its copy, and returns the handle that now needs an owner. */
  #abandon(resource: Resource): Handle | undefined {
    const { copy } = resource;
    resource.copy = undefined;
    return copy && this.#cache.forget(copy);
  }
}

function copyInto(buffer: Uint8Array | undefined): Use<Uint8Array> {
  return (_, { size, fill }) => {
    const output = buffer?.subarray(0, size) ?? new Uint8Array(size);
    if (output.length < size) throw new RezError('invalid-argument', `The buffer needs ${size} bytes.`);
    fill(output);
    return output;
  };
}
