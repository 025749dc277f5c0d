import { realpathSync } from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import { type Facts, tryStat } from '../disk/facts.js';

export interface EventListener {
  /** Something may have happened at this path. It is a hint to look at the disk, and nothing more. */
  onHint(path: string): void;
  /** The system cannot watch, for instance because it has run out of watches. */
  onFailure(error: unknown): void;
}

/** Watches the folders that a build's facts lie in, each by itself and no deeper. */
export class FolderEvents {
  readonly #project: string;
  readonly #listener: EventListener;
  #watcher?: FSWatcher;
  /** Each folder's identity: one that was deleted and made again needs a new watch. */
  #watched = new Map<string, string>();

  constructor(project: string, listener: EventListener) {
    this.#project = project;
    this.#listener = listener;
  }

  /** Once this resolves, any change to the facts gives a hint. What happened before, the caller must check for. */
  async follow(facts: Facts): Promise<void> {
    const wanted = foldersOf(facts, this.#project);
    if ([...wanted].every(([folder, identity]) => this.#watched.get(folder) === identity)) return;
    await this.close();
    this.#watched = wanted;
    // chokidar's own events come late and are merged by a timer. The raw ones are all that a hint needs.
    const watcher = watch([...wanted.keys()], {
      depth: 0,
      backend: 'native',
      atomic: false,
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (path) => !wanted.has(resolve(path)),
    });
    this.#watcher = watcher;
    watcher.on('raw', (_, name, details) =>
      this.#hint((details as { watchedPath?: string }).watchedPath ?? '', name ?? ''),
    );
    watcher.on('all', (_, path) => this.#hint(path, ''));
    await new Promise<void>((ready) => {
      watcher.once('ready', ready).on('error', (error) => {
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT') this.#listener.onFailure(error);
        ready();
      });
    });
  }

  async close(): Promise<void> {
    this.#watched = new Map();
    await this.#watcher?.close();
  }

  #hint(folder: string, name: string): void {
    const path = resolve(folder, name);
    // Where inode numbers are reused and birth times unknown, the event is the only sign of a new folder.
    for (const suspect of [path, name === basename(folder) ? resolve(folder) : '']) {
      if (this.#watched.get(suspect)?.endsWith(' 0')) this.#watched.delete(suspect);
    }
    this.#listener.onHint(path);
  }
}

function foldersOf({ files, folders }: Facts, project: string): Map<string, string> {
  const candidates = new Set(folders.keys());
  for (const [path, { isLink }] of files) {
    candidates.add(dirname(path));
    if (isLink) candidates.add(dirname(targetOf(path)));
  }
  const identities = new Map<string, string>();
  for (const folder of candidates) {
    const stats = tryStat(folder);
    if (stats?.isDirectory()) identities.set(targetOf(folder), `${stats.ino} ${stats.birthtimeMs}`);
    // Only its parent sees a folder being renamed, made or relinked.
    if (!stats?.isDirectory() || !(project + sep).startsWith(folder + sep)) candidates.add(dirname(folder));
  }
  return identities;
}

function targetOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}
