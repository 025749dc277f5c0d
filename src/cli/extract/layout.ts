import type { RezEntry } from '../../formats/archive.js';
import { CACHE_FOLDER, DEFAULT_MANIFEST, LOCK_FILE } from '../../pipeline/names.js';
import { foldPath, marked, partsOf, safePath } from './file-names.js';

export interface PlacedEntry {
  entry: RezEntry;
  /** Under the folder, with `/`. */
  path: string;
  /** Whether the path is another than the name would lead one to expect. */
  isRenamed: boolean;
}

const UNNAMED_FOLDER = 'unnamed';
const OWN_FILES = [DEFAULT_MANIFEST, LOCK_FILE, CACHE_FOLDER];

/** Gives each resource a path of its own, even on a disk that ignores letter case. It does not look at the disk. */
export class FolderLayout {
  readonly files: PlacedEntry[];
  readonly #taken: Set<string>;

  /** @param reserved Paths that no resource may have. */
  constructor(entries: readonly RezEntry[], reserved: string[]) {
    this.#taken = new Set([...OWN_FILES, ...reserved].map(foldPath));
    this.files = entries.map((entry) => this.#wish(entry));
    // Folders come first: renaming a file moves one resource, and renaming a folder would move many.
    for (const { path } of this.files) for (const folder of foldersOf(path)) this.#taken.add(foldPath(folder));

    // Resources that can have their own names get them before any name is made up.
    const isOwnName = ({ entry, isRenamed }: PlacedEntry): boolean => entry.name !== undefined && !isRenamed;
    const waiting = this.files.filter((file) => !(isOwnName(file) && this.#take(file.path)));
    for (const file of waiting) {
      const path = this.claim(file.path, `~${file.entry.id}`);
      file.isRenamed ||= path !== file.path && file.entry.name !== undefined;
      file.path = path;
    }
  }

  /** Takes `wanted` if it is free and usable, or else the first marked form of it that is. */
  claim(wanted: string, mark: string, isUsable: (path: string) => boolean = () => true): string {
    for (let tries = 0; ; tries++) {
      const path = tries === 0 ? wanted : marked(wanted, tries === 1 ? mark : `${mark}-${tries}`);
      if (isUsable(path) && this.#take(path)) return path;
    }
  }

  #take(path: string): boolean {
    const before = this.#taken.size;
    return this.#taken.add(foldPath(path)).size > before;
  }

  #wish(entry: RezEntry): PlacedEntry {
    const parts = partsOf(entry.name ?? '');
    let path = safePath(parts) || `${UNNAMED_FOLDER}/${entry.id}.bin`;
    while (foldersOf(path).some((folder) => this.#taken.has(foldPath(folder)))) path = `_${path}`;
    return { entry, path, isRenamed: entry.name !== undefined && path !== parts.join('/') };
  }
}

/** For `a/b/c`: `a` and `a/b`. */
export function foldersOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}
