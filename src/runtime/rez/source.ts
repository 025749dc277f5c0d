import { bytesOf, urlSource } from './url-source.js';

/** Where an archive's bytes come from. Implement it to read from a place of your own. */
export interface RezSource {
  /** The length in bytes, as soon as it is known. */
  readonly size?: number | undefined;
  /** Gives `length` bytes, or fewer only where the source ends. They must not change afterwards. */
  read(offset: number, length: number): Uint8Array | Promise<Uint8Array>;
  /**
   * The same at once, for `loadSync` and for small resources. These bytes need last only until the next call, so one
   * buffer will do for all. Leave it out if it could block for long.
   */
  readSync?(offset: number, length: number): Uint8Array;
  /** A faster way to unpack ZLIB data. It tells whether `input` was valid and filled `output` exactly. */
  inflate?(output: Uint8Array, input: Uint8Array): boolean;
  /** Throws `source-changed` if it has. Called after each read that a checksum has not vouched for. */
  checkUnchanged?(): void;
  /** Called when the archive is closed or replaced, or fails to open. */
  close?(): void;
  /** @internal A new source for whichever version is there now. */
  reopen?(): RezSource;
}

interface BlobLike {
  readonly size: number;
  slice(start: number, end: number): { arrayBuffer(): Promise<ArrayBuffer> };
}

/** An archive's bytes, a Blob or File, a URL, or a source. */
export type RezInput = Uint8Array | ArrayBufferLike | BlobLike | { readonly href: string } | string | RezSource;

export function toSource(input: RezInput): RezSource {
  if (typeof input === 'string' || 'href' in input) return urlSource(input);
  if ('read' in input) return input;
  if ('byteLength' in input) {
    const bytes = 'buffer' in input ? input : new Uint8Array(input);
    const read = (offset: number, length: number): Uint8Array => bytes.subarray(offset, offset + length);
    return { size: bytes.length, read, readSync: read };
  }
  return { size: input.size, read: (offset, length) => bytesOf(input.slice(offset, offset + length)) };
}
