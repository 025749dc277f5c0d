import { type Dirent, readdirSync, readFileSync } from 'node:fs';
import { sha256 } from '../hash.js';
import { examine, type Facts, type FileFact, listingStamp, UNLISTABLE } from './facts.js';

export interface Contents {
  bytes: Uint8Array;
  hash: string;
}

const MATCHES_NOTHING = 'changed while being read';

/**
 * One build's view of the disk. Every look goes through it and is kept as a fact,
 * which tells the watcher what to watch and the next build whether there is anything to do.
 */
export class Disk implements Facts {
  readonly files: Map<string, FileFact> = new Map();
  readonly folders: Map<string, string> = new Map();
  readonly #listings = new Map<string, Dirent[]>();
  readonly #earlier: ReadonlyMap<string, FileFact>;

  /** @param earlier An earlier build's facts, whose hashes spare reading the files that have not changed. */
  constructor(earlier: ReadonlyMap<string, FileFact> = new Map()) {
    this.#earlier = earlier;
  }

  look(path: string): FileFact {
    let fact = this.files.get(path);
    if (!fact) {
      fact = examine(path);
      const earlier = this.#earlier.get(path);
      if (earlier?.stamp === fact.stamp && !earlier.recent) fact = earlier;
      this.files.set(path, fact);
    }
    return fact;
  }

  /** For files that the build itself has just written. */
  lookAgain(path: string): FileFact {
    this.files.delete(path);
    return this.look(path);
  }

  read(path: string): Contents {
    const fact = this.look(path);
    const buffer = readFileSync(path);
    const hash = sha256(buffer);
    if (fact.hash !== undefined && fact.hash !== hash) fact.stamp = MATCHES_NOTHING;
    fact.hash = hash;
    // Small Buffers share a pool, which must be neither moved to a worker nor shown to a plugin.
    const pooled = buffer.length !== buffer.buffer.byteLength;
    return { bytes: pooled ? new Uint8Array(buffer) : new Uint8Array(buffer.buffer), hash };
  }

  /** The contents' hash, or null if there is no file to read. */
  hash(path: string): string | null {
    const fact = this.look(path);
    try {
      return fact.kind === 'file' ? (fact.hash ?? this.read(path).hash) : null;
    } catch {
      return null;
    }
  }

  /** Takes note of a file that another thread has read, and found to have this hash. */
  expect(path: string, hash: string | null): void {
    if (this.hash(path) !== hash) this.files.set(path, { ...this.look(path), stamp: MATCHES_NOTHING });
  }

  list(folder: string): Dirent[] {
    let entries = this.#listings.get(folder);
    if (!entries) {
      this.folders.set(folder, UNLISTABLE);
      entries = readdirSync(folder, { withFileTypes: true });
      this.folders.set(folder, listingStamp(entries));
      this.#listings.set(folder, entries);
    }
    return entries;
  }
}
