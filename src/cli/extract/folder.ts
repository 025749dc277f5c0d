import { randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, readFileSync, renameSync, rmSync, type Stats } from 'node:fs';
import { dirname, join } from 'node:path';
import { tryStat } from '../../pipeline/disk/facts.js';
import { causeOf, isSystemError, type Problem } from '../../pipeline/problem.js';
import { FileError } from '../command.js';
import { createFile } from '../create-file.js';
import { foldersOf } from './layout.js';

/** The folder that an archive is unpacked into. No link inside it is ever followed. Paths are relative, with `/`. */
export class Folder {
  readonly root: string;
  /** Those known to be real folders. */
  readonly #folders = new Set<string>();

  constructor(root: string) {
    this.root = root;
    const stats = tryStat(root);
    if (stats && !stats.isDirectory()) throw new FileError(root, 'is not a folder, so nothing can be unpacked into it');
  }

  pathOf(path: string): string {
    return join(this.root, path);
  }

  /** What is at a path. A link counts as itself. */
  look(path: string): Stats | undefined {
    return tryStat(this.pathOf(path), lstatSync);
  }

  /** The contents, if it is a plain file. */
  read(path: string): Buffer | undefined {
    return this.look(path)?.isFile() ? readFileSync(this.pathOf(path)) : undefined;
  }

  /** What stands in the way of a file and cannot be replaced by it. */
  obstacle(path: string): Problem | undefined {
    const problem = (at: string, cause: string): Problem => ({
      file: this.pathOf(at),
      message: `${cause}; move it, or choose another folder`,
    });
    for (const folder of foldersOf(path)) {
      if (this.#folders.has(folder)) continue;
      const stats = this.look(folder);
      if (!stats) return undefined;
      if (stats.isSymbolicLink()) return problem(folder, 'is a link, and nothing is unpacked through a link');
      if (!stats.isDirectory()) return problem(folder, 'is a file, but the archive has a folder of this name');
      this.#folders.add(folder);
    }
    return this.look(path)?.isDirectory()
      ? problem(path, 'is a folder, but the archive has a file of this name')
      : undefined;
  }

  /** Fails if something is there already. */
  create(path: string, bytes: Uint8Array): void {
    this.#writing(path, () => createFile(this.pathOf(path), bytes));
  }

  /** Swaps the name over to a new file, so that whatever the old one was linked to stays as it is. */
  replace(path: string, bytes: Uint8Array): void {
    const target = this.pathOf(path);
    const staged = join(dirname(target), `.${randomUUID()}.tmp`);
    this.#writing(path, () => {
      try {
        createFile(staged, bytes);
        renameSync(staged, target);
      } finally {
        rmSync(staged, { force: true });
      }
    });
  }

  #writing(path: string, write: () => void): void {
    try {
      for (const folder of ['', ...foldersOf(path)]) this.#makeFolder(folder);
      write();
    } catch (error) {
      throw isSystemError(error) ? new FileError(this.pathOf(path), `cannot be written: ${causeOf(error)}`) : error;
    }
  }

  #makeFolder(folder: string): void {
    if (this.#folders.has(folder)) return;
    // Without `recursive`, this fails on a link that has appeared since we looked. The user may name a link as the root.
    if (!this.look(folder)?.isDirectory()) mkdirSync(this.pathOf(folder), { recursive: folder === '' });
    this.#folders.add(folder);
  }
}
