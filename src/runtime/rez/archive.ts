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

/** With the most that each can expand its input by, so that a damaged size is refused before it is allocated. */
const CODECS: Record<string, [create: new () => Decompress, maxRatio: number] | undefined> = {
  LZSS: [DecompressLZSS, 9],
  'RLE ': [DecompressILBMRLE, 65],
  ZLIB: [DecompressDeflate, 1032],
};

export function entryError(code: RezErrorCode, { id, name }: RezEntry, problem: string): RezError {
  return new RezError(code, `Resource ${id}${name ? ` (${name})` : ''} ${problem}.`);
}

/** One archive file: its directory, and how to get at an entry's bytes. It caches nothing. */
export class Archive {
  directory!: Directory;
  readonly source: RezSource;
  readonly #start: number;
  readonly #decompressors: Decompress[] = [];

  private constructor(source: RezSource, start: number) {
    this.source = source;
    this.#start = start;
  }

  static async open(input: RezInput, { offset = 0, codecs }: ArchiveOptions = {}): Promise<Archive> {
    if (typeof input !== 'string' && Object(input) !== input)
      throw new RezError('invalid-argument', `${input} is not an archive's source.`);
    const archive = new Archive(toSource(input), offset);
    try {
      if (!Number.isInteger(offset) || offset < 0)
        throw new RezError('invalid-argument', `${offset} is not an offset.`);
      archive.directory = await readDirectory(archive.#read.bind(archive), () => archive.#size, codecs);
      return archive;
    } catch (error) {
      archive.source.close?.();
      throw error;
    }
  }

  /** The entry's bytes as they lie in the archive. */
  async readPacked(entry: RezEntry): Promise<Uint8Array> {
    checkEntry(entry);
    return this.#read(entry.offset, entry.packedSize);
  }

  readPackedSync(entry: RezEntry): Uint8Array {
    const { offset, packedSize } = checkEntry(entry);
    if (!this.source.readSync) throw entryError('not-sync', entry, 'can only be read asynchronously');
    const length = this.#available(offset, packedSize, packedSize);
    try {
      return this.#checkLength(this.source.readSync(this.#start + offset, length), length, length);
    } catch (cause) {
      throw readError(cause);
    }
  }

  /** Gets `packed` ready to unpack. `custom` takes the place of the slot's own decompressor. */
  unpack(entry: RezEntry, packed: Uint8Array, verify = true, custom?: Decompress): Payload {
    const { size, slot, codec } = entry;
    const input = slot && this.directory.layout !== 'current' ? packed.subarray(OLD_SIZE_PREFIX) : packed;
    let decode = (output: Uint8Array): boolean => {
      output.set(input);
      return true;
    };
    if (slot) {
      const [Builtin, maxRatio = Infinity] = (!custom && CODECS[codec]) || [];
      if (Builtin) this.#decompressors[slot] ??= new Builtin();
      const decompressor = custom ?? this.#decompressors[slot];
      if (!decompressor) throw entryError('unsupported', entry, `needs a decompressor for ${codec} in slot ${slot}`);
      if (size > input.length * maxRatio) throw entryError('corrupt', entry, 'is damaged');
      decode = (output) => {
        if (Builtin === DecompressDeflate && this.source.inflate) return this.source.inflate(output, input);
        decompressor.reset();
        return decompressor.process(output, input) === 'ok' && decompressor.processedOutputSize === size;
      };
    }
    return {
      size,
      fill(output): void {
        if (!decode(output)) throw entryError('corrupt', entry, 'is damaged');
        if (verify && entry.checksum !== undefined && checksum(output) !== entry.checksum)
          throw entryError('checksum-mismatch', entry, 'is damaged');
      },
    };
  }

  get #size(): number | undefined {
    return this.source.size && this.source.size - this.#start;
  }

  async #read(offset: number, wanted: number, least = wanted): Promise<Uint8Array> {
    try {
      const length = this.#available(offset, wanted, least);
      const bytes = length > 0 ? await this.source.read(this.#start + offset, length) : new Uint8Array();
      // The first read may be the one that reveals the size.
      return this.#checkLength(bytes, this.#available(offset, wanted, least), least);
    } catch (cause) {
      throw readError(cause);
    }
  }

  /** How much of a range lies inside the source, as far as is known. */
  #available(offset: number, wanted: number, least: number): number {
    const length = Math.max(0, Math.min(wanted, (this.#size ?? Infinity) - offset));
    if (length < least) throw truncated();
    return length;
  }

  #checkLength(bytes: Uint8Array, length: number, least: number): Uint8Array {
    if (bytes.length > length || (bytes.length < length && this.#size))
      throw new RezError('io', `A read gave ${bytes.length} bytes instead of ${length}.`);
    if (bytes.length < least) throw truncated();
    return bytes;
  }
}

function checkEntry(entry: RezEntry): RezEntry {
  if (!entry.offset) throw entryError('not-found', entry, 'has no data');
  if (Math.max(entry.size, entry.packedSize) > MAX_RESOURCE_SIZE)
    throw entryError('limit-exceeded', entry, 'is larger than 1 GiB');
  return entry;
}

function truncated(): RezError {
  return new RezError('truncated', 'The archive is cut short.');
}

function readError(cause: unknown): RezError {
  return cause instanceof RezError ? cause : new RezError('io', `The archive cannot be read: ${cause}`, { cause });
}
