import { close, closeSync, mkdirSync, openSync, readdirSync, renameSync, rmSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { tryStat } from './facts.js';
import { realPath } from './links.js';
import { isAbandoned, ownerTag } from './owner.js';

const EXTENSION = '.rezkit-tmp';
const BUSY_RETRIES = 20;
const BUSY_WAIT_MS = 50;

/** A file's next version, written beside it and then swapped in at once, so that no reader sees a part. */
export class StagedFile {
  readonly target: string;
  readonly path: string;
  #descriptor?: number;

  constructor(target: string) {
    // Renaming onto a link would replace the link, not the file it stands for.
    this.target = realPath(target);
    this.path = join(dirname(this.target), `.${ownerTag()}${EXTENSION}`);
    mkdirSync(dirname(this.target), { recursive: true });
    this.#descriptor = openSync(this.path, 'wx');
  }

  /** Each chunk is written before the next is asked for, so a producer may reuse its buffer. */
  append(chunks: Iterable<Uint8Array>): void {
    for (const chunk of chunks) writeAll(this.#descriptor as number, chunk);
  }

  commit(): void {
    this.#close();
    // Freeing a large file takes milliseconds. While it is open, that waits for the close, which is in the background.
    const replaced = process.platform !== 'win32' && tryStat(this.target)?.isFile() ? tryOpen(this.target) : undefined;
    try {
      this.#rename();
    } finally {
      if (replaced !== undefined) close(replaced, () => {});
    }
  }

  #rename(): void {
    for (let tries = 1; ; tries++) {
      try {
        renameSync(this.path, this.target);
        return;
      } catch (error) {
        // Windows refuses while a virus scanner or an indexer has the file open.
        if (process.platform !== 'win32' || tries === BUSY_RETRIES) throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, BUSY_WAIT_MS);
      }
    }
  }

  /** Call it in any case. It does nothing after `commit`. */
  discard(): void {
    this.#close();
    rmSync(this.path, { force: true });
  }

  #close(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function tryOpen(path: string): number | undefined {
  try {
    return openSync(path, 'r');
  } catch {
    return undefined;
  }
}

export function replaceFile(target: string, chunks: Iterable<Uint8Array>): void {
  const staged = new StagedFile(target);
  try {
    staged.append(chunks);
    staged.commit();
  } finally {
    staged.discard();
  }
}

export function writeAll(descriptor: number, bytes: Uint8Array, position?: number): void {
  for (let done = 0; done < bytes.length; ) {
    done += writeSync(descriptor, bytes, done, bytes.length - done, position === undefined ? null : position + done);
  }
}

/** Removes what killed builds had staged in a folder. */
export function sweepStaged(folder: string): void {
  try {
    for (const name of readdirSync(folder)) {
      if (name.endsWith(EXTENSION) && isAbandoned(join(folder, name))) rmSync(join(folder, name), { force: true });
    }
  } catch {
    // Tidying is a courtesy: if the folder is unusable, the write that follows says so.
  }
}
