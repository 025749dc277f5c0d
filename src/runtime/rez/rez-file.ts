import { type ArchiveLayout, type CodecSignatures, EMPTY_ENTRY, type RezEntry } from '../../formats/archive.js';
import { withoutPrefix } from '../../formats/archive-names.js';
import { RezError } from '../../formats/error.js';
import type { Decompress } from '../decompress/decompress.js';
import type { Handle } from '../memory/handle.js';
import { MemoryManagerHandle } from '../memory/memory-manager-handle.js';
import { Archive, type ArchiveOptions, type Payload, toBytes } from './archive.js';
import { Catalog, type ResourceKey } from './catalog.js';
import type { RezInput } from './source.js';
import { type Resource, resourcesOf, Store } from './store.js';

export type { ResourceKey };

/** Gives the contents of the loose file that stands in for a resource, if there is one. */
export type LooseFiles = (name: string) => Uint8Array | undefined;

export interface RezFileOptions extends ArchiveOptions {
  /** Where resources are loaded. Several archives may share one. By default each has its own, of 16 MiB. */
  memory?: MemoryManagerHandle;
  looseFiles?: LooseFiles;
}

/** Below 1 MiB, waiting for a read costs more than the read, and unpacking blocks for longer than either. */
const QUICK_READ_SIZE = 0x10_0000;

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
  /** @internal */
  store: Store;
  readonly #decompressors: Decompress[] = [];
  /** By the bytes that `load` gave out. */
  readonly #handles = new WeakMap<object, Handle>();

  private constructor(archive: Archive, { memory = new MemoryManagerHandle(), looseFiles }: RezFileOptions) {
    this.memory = memory;
    this.looseFiles = looseFiles;
    this.store = new Store(memory, archive, resourcesOf(archive));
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
    return this.store.catalog.entries;
  }

  get lowestId(): number | undefined {
    return this.entries[0]?.id;
  }

  get highestId(): number | undefined {
    return this.entries.at(-1)?.id;
  }

  get codecs(): CodecSignatures {
    return this.store.archive.directory.codecs;
  }

  get layout(): ArchiveLayout {
    return this.store.archive.directory.layout;
  }

  /** True of rezkit's archives, and of no other tool's. */
  get hasChecksums(): boolean {
    return !!this.store.archive.directory.sections;
  }

  entry(key: ResourceKey<Name>): RezEntry | undefined {
    return this.store.find(key)?.entry;
  }

  /** The id of the resource that a handle, or the bytes from `load`, belong to. */
  idOf(data: Handle | Uint8Array): number | undefined {
    return this.store.find(this.#handles.get(data) ?? (data as Handle))?.entry.id;
  }

  /** Whether a resource is in memory, so that loading it needs no read. */
  isCached(key: ResourceKey<Name>): boolean {
    return !!this.store.find(key)?.handle?.bytes;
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
    return this.#fetch(key, (_, payload) => toBytes(payload, buffer));
  }

  readSync(key: ResourceKey<Name>, buffer?: Uint8Array): Uint8Array {
    return this.#fetchSync(key, (_, payload) => toBytes(payload, buffer));
  }

  /** Brings a resource into the cache without keeping a reference. */
  preload(key: ResourceKey<Name>): Promise<void> {
    return this.#fetch(key, (resource, payload) => this.release(this.#hold(resource, payload)));
  }

  /** Gives back one reference. After the last, the resource stays cached but may be moved or purged. */
  release(target: ResourceKey<Name> | Handle | Uint8Array): void {
    const which = this.#handles.get(target as object) ?? (target as ResourceKey | Handle);
    if (!this.store.release(which) && !this.store.closed)
      throw new RezError('invalid-state', `Resource ${typeof which === 'object' ? 'data' : which} is not held.`);
  }

  /** Frees a resource's memory at once, whoever holds it. */
  kill(key: ResourceKey<Name>): void {
    this.store.free(this.#require(key));
  }

  /** Hands a resource's memory over to the caller, who must free it. Gives nothing unless it is cached. */
  detach(key: ResourceKey<Name>): Handle | undefined {
    const resource = this.#require(key);
    if (!resource.handle?.bytes) return undefined;
    this.memory.clearPurgeFlag(resource.handle);
    return this.store.detach(resource);
  }

  /** Frees every cached resource that nothing holds. */
  purgeCache(): void {
    for (const resource of this.store.catalog.items) if (!resource.references) this.store.free(resource);
  }

  /** Gives a name an id, unless it has one, so that its loose file can be loaded like any resource. */
  addName(name: string): number {
    const { store } = this;
    const known = store.find(name);
    if (known) return known.entry.id;
    const entry = { ...EMPTY_ENTRY, id: (this.highestId ?? 0) + 1, name: withoutPrefix(name) };
    store.catalog = new Catalog([...store.catalog.items, { entry, archive: store.archive, references: 0 }]);
    return entry.id;
  }

  /** Kills a resource and forgets it. The archive is not changed. */
  removeName(key: ResourceKey<Name>): void {
    const { store } = this;
    const removed = this.#require(key);
    store.free(removed);
    store.catalog = new Catalog(store.catalog.items.filter((resource) => resource !== removed));
  }

  /** Unpacks a slot's resources with `decompressor`, whatever the header says. */
  registerDecompressor(slot: 1 | 2 | 3, decompressor: Decompress): void {
    if (!this.codecs[slot - 1]) throw new RezError('invalid-argument', `${slot} is not a slot from 1 to 3.`);
    this.#decompressors[slot] = decompressor;
  }

  /** Frees every resource, held or not, and closes the source. */
  close(): void {
    if (!this.store.closed) this.store.close();
  }

  /** @internal */
  unpack({ archive, entry }: Resource, packed: Uint8Array): Payload {
    // A mounted archive may use the slot for another codec.
    const custom = entry.codec === this.codecs[entry.slot - 1] ? this.#decompressors[entry.slot] : undefined;
    return archive.unpack(entry, packed, custom);
  }

  #require(key: ResourceKey): Resource {
    this.store.checkOpen();
    if (typeof key === 'string' && !this.store.find(key) && this.looseFiles?.(withoutPrefix(key))) this.addName(key);
    const resource = this.store.find(key);
    if (!resource) throw new RezError('not-found', `The archive has no resource ${key}.`);
    return resource;
  }

  /** Memory is allocated and filled in one step after the read, so no other load can move it meanwhile. */
  async #fetch<Result>(key: ResourceKey, use: Use<Result>): Promise<Result> {
    const resource = this.#require(key);
    const { entry, archive } = resource;
    if (archive.source.readSync && entry.packedSize < QUICK_READ_SIZE) return this.#fetchSync(key, use);
    const atHand = this.#atHand(resource);
    if (atHand) return use(resource, atHand);
    resource.reading ??= archive.readPacked(entry);
    const packed = await resource.reading.catch((error: RezError) => error);
    resource.reading = undefined;
    if (packed instanceof RezError) await archive.onReadError?.(packed);
    // The resource may have been replaced, or the archive closed, during the read.
    if (this.#require(key) !== resource || resource.entry !== entry) return this.#fetch(key, use);
    if (packed instanceof RezError) throw packed;
    return use(resource, this.unpack(resource, packed));
  }

  #fetchSync<Result>(key: ResourceKey, use: Use<Result>): Result {
    const resource = this.#require(key);
    const { entry, archive } = resource;
    return use(resource, this.#atHand(resource) ?? this.unpack(resource, archive.readPackedSync(entry)));
  }

  /** The cached copy or the loose file. */
  #atHand({ handle, entry }: Resource): Payload | undefined {
    const bytes = handle?.bytes ?? (entry.name ? this.looseFiles?.(entry.name) : undefined);
    return bytes && { size: bytes.length, fill: (output) => output.set(bytes) };
  }

  readonly #hold: Use<Handle> = (resource, payload) => this.store.hold(resource, payload);

  readonly #lock: Use<Uint8Array> = (resource, payload) => {
    const handle = this.#hold(resource, payload);
    const bytes = this.memory.lock(handle) as Uint8Array;
    this.#handles.set(bytes, handle);
    return bytes;
  };
}
