import { type CodecSignatures, MAX_RESOURCE_SIZE, OLD_SIZE_PREFIX, type RezEntry } from '../../formats/archive.js';
import { type Directory, readDirectory } from '../../formats/archive-decoder.js';
import { checksum } from '../../formats/checksum.js';
import { RezError, type RezErrorCode } from '../../formats/error.js';
import type { Decompress } from '../decompress/decompress.js';
import { DecompressDeflate } from '../decompress/deflate.js';
import { DecompressILBMRLE } from '../decompress/ilbm-rle.js';
import { DecompressLZSS } from '../decompress/lzss.js';
import { type RezInput, type RezSource, toSource } from './source.js';

export interface ArchiveOptions {
  /** Where the archive starts inside a larger file. */
  offset?: number;
  /** The codecs in slots 1 to 3, for an archive that does not say: the old layout is taken to have LZSS in slot 1. */
  codecs?: CodecSignatures;
}

/** A resource that is ready to be written to wherever it is wanted. */
export interface Payload {
  size: number;
  /** `output` has exactly `size` bytes. */
  fill(output: Uint8Array): void;
}

interface Codec {
  Decompressor: new () => Decompress;
  /** The most that it can expand its input by, so that a damaged size is refused before it is allocated. */
  ratio: number;
  /** Made on first use. All archives can share it, since a resource is unpacked in one call. */
  instance?: Decompress;
}

const CODECS: Record<string, Codec | undefined> = {
  LZSS: { Decompressor: DecompressLZSS, ratio: 9 },
  'RLE ': { Decompressor: DecompressILBMRLE, ratio: 65 },
  ZLIB: { Decompressor: DecompressDeflate, ratio: 1032 },
};

/** How often in a row an archive may be replaced while it is being opened. */
export const MAX_OVERTAKEN = 10;

/** One archive file: its directory, and how to get at an entry's bytes. It caches nothing. */
export class Archive {
  directory!: Directory;
  readonly source: RezSource;
  readonly options: ArchiveOptions;
  /** A load that failed waits for this, and is made again if the resource was replaced meanwhile. */
  onReadError?: (error: RezError) => unknown;
  readonly #start: number;

  private constructor(source: RezSource, options: ArchiveOptions) {
    this.source = source;
    this.options = options;
    this.#start = options.offset ?? 0;
  }

  /** It takes several reads, so a build may overtake it. Nothing of the old version is in use yet, so it starts again. */
  static async open(input: RezInput, options: ArchiveOptions = {}, retries = MAX_OVERTAKEN): Promise<Archive> {
    const source = toSource(input);
    const archive = new Archive(source, options);
    try {
      archive.directory = await readDirectory(archive.#read.bind(archive), () => archive.#size, options.codecs);
      return archive;
    } catch (error) {
      source.close?.();
      if (!source.reopen || !isSourceChanged(error) || !retries) throw error;
      return Archive.open(source.reopen(), options, retries - 1);
    }
  }

  /** The entry's bytes as they lie in the archive. */
  async readPacked(entry: RezEntry): Promise<Uint8Array> {
    checkEntry(entry);
    return this.#read(entry.offset, entry.packedSize);
  }

  readPackedSync(entry: RezEntry): Uint8Array {
    checkEntry(entry);
    const { offset, packedSize } = entry;
    if (!this.source.readSync) throw entryError('not-sync', entry, 'cannot be read synchronously');
    try {
      const length = this.#available(offset, packedSize, packedSize);
      return this.#checkLength(this.source.readSync(this.#start + offset, length), length, length);
    } catch (cause) {
      throw readError(cause);
    }
  }

  /** Gets `packed` ready to unpack. `custom` takes the place of the slot's own decompressor. */
  unpack(entry: RezEntry, packed: Uint8Array, custom?: Decompress): Payload {
    const { size, slot, codec } = entry;
    const input = slot && this.directory.layout !== 'current' ? packed.subarray(OLD_SIZE_PREFIX) : packed;
    const builtin = custom ? undefined : CODECS[codec];
    if (slot && !builtin && !custom)
      throw entryError('unsupported', entry, `needs a decompressor for ${codec} in slot ${slot}`);
    if (builtin && size > input.length * builtin.ratio) throw entryError('corrupt', entry);
    const decode = (output: Uint8Array): boolean => {
      if (builtin === CODECS.ZLIB && this.source.inflate) return this.source.inflate(output, input);
      if (builtin) builtin.instance ??= new builtin.Decompressor();
      const decompressor = builtin?.instance ?? custom;
      if (!decompressor) {
        output.set(input);
        return true;
      }
      decompressor.reset();
      return decompressor.process(output, input) === 'ok' && decompressor.processedOutputSize === size;
    };
    const fill = (output: Uint8Array): void => {
      const decoded = decode(output);
      const hasChecksum = entry.checksum !== undefined;
      if (decoded && hasChecksum && checksum(output) === entry.checksum) return;
      this.source.checkUnchanged?.();
      if (!decoded) throw entryError('corrupt', entry);
      if (hasChecksum) throw entryError('checksum-mismatch', entry);
    };
    return { size, fill };
  }

  /** Infinity until the source knows. */
  get #size(): number {
    return (this.source.size ?? Infinity) - this.#start;
  }

  async #read(offset: number, wanted: number, least = wanted): Promise<Uint8Array> {
    try {
      const length = this.#available(offset, wanted, least);
      const bytes = length ? await this.source.read(this.#start + offset, length) : new Uint8Array();
      // The first read may be the one that reveals the size.
      return this.#checkLength(bytes, this.#available(offset, wanted, least), least);
    } catch (cause) {
      throw readError(cause);
    }
  }

  /** How much of a range lies inside the source, as far as is known. */
  #available(offset: number, wanted: number, least: number): number {
    return atLeast(least, Math.max(0, Math.min(wanted, this.#size - offset)));
  }

  #checkLength(bytes: Uint8Array, length: number, least: number): Uint8Array {
    if (bytes.length > length || (bytes.length < length && this.source.size))
      throw readError(`${bytes.length} of ${length} bytes`);
    atLeast(least, bytes.length);
    return bytes;
  }
}

/** Writes a payload to the start of `buffer` or to a new array, and returns the part that was filled. */
export function toBytes({ size, fill }: Payload, buffer: Uint8Array = new Uint8Array(size)): Uint8Array {
  if (buffer.length < size) throw new RezError('invalid-argument', `The buffer needs ${size} bytes.`);
  const output = buffer.subarray(0, size);
  fill(output);
  return output;
}

export function isSourceChanged(error: unknown): boolean {
  return error instanceof RezError && error.code === 'source-changed';
}

function checkEntry(entry: RezEntry): void {
  if (!entry.offset) throw entryError('not-found', entry, 'has no data');
  if (Math.max(entry.size, entry.packedSize) > MAX_RESOURCE_SIZE)
    throw entryError('limit-exceeded', entry, 'is over 1 GiB');
}

function atLeast(least: number, length: number): number {
  if (length < least) throw new RezError('truncated', 'The archive is cut short.');
  return length;
}

function entryError(code: RezErrorCode, { id, name }: RezEntry, problem = 'is damaged'): RezError {
  return new RezError(code, `Resource ${name ?? id} ${problem}.`);
}

function readError(cause: unknown): RezError {
  return cause instanceof RezError ? cause : new RezError('io', `The archive cannot be read: ${cause}`, { cause });
}
