import { dirname } from 'node:path';
import { anyChanged, examine, type Facts, fileChanged } from '../disk/facts.js';
import { causeOf, type Problem } from '../problem.js';
import { FolderEvents } from './folder-events.js';

export const DEFAULT_POLL_MS = 300;
/** The wait for further hints: short after one save, longer in a storm such as a branch switch. */
const LEAST_QUIET_MS = 1;
const MOST_QUIET_MS = 50;
const HINTS_PER_QUIET_MS = 4;
/** A program that never stops writing must not hold up builds for ever. */
const LONGEST_STORM_MS = 1000;
/** How long a file that has just become empty or vanished gets to come back, as it does in the middle of a save. */
const MID_SAVE_MS = 350;

/** Tells when the disk no longer is as a build saw it. Events and the poll timer only decide when to look. */
export class Changes {
  readonly #project: string;
  readonly #events: FolderEvents;
  readonly #hints = new Set<string>();
  #pollMs?: number;
  #wake?: () => void;
  #warnings: Problem[] = [];

  constructor(project: string, pollMs: number | undefined) {
    this.#project = project;
    this.#pollMs = pollMs;
    this.#events = new FolderEvents(project, {
      onHint: (path) => {
        this.#hints.add(path);
        this.#wake?.();
      },
      onFailure: (error) => this.#pollInstead(error),
    });
  }

  takeWarnings(): Problem[] {
    return this.#warnings.splice(0);
  }

  async follow(facts: Facts): Promise<void> {
    if (this.#pollMs === undefined) await this.#events.follow(facts);
  }

  /** Resolves once something has changed and the disk has gone quiet, or when the signal aborts. */
  async next(facts: Facts, signal: AbortSignal): Promise<void> {
    await this.follow(facts);
    while (!signal.aborted && !this.#isOutdated(facts)) {
      this.#hints.clear();
      if (await this.#hintWithin(this.#pollMs, signal)) await this.#quiet(signal);
      // A folder that was replaced by an equal one changes no fact, but needs a new watch.
      if (!this.#hintedFileChanged(facts)) await this.follow(facts);
    }
    const deadline = performance.now() + MID_SAVE_MS;
    while (
      !signal.aborted &&
      this.#isMidSave(facts) &&
      (await this.#hintWithin(deadline - performance.now(), signal))
    ) {
      await this.#quiet(signal);
      if (performance.now() > deadline) break;
    }
    this.#hints.clear();
  }

  close(): Promise<void> {
    return this.#events.close();
  }

  #isOutdated(facts: Facts): boolean {
    return this.#hintedFileChanged(facts) || anyChanged(facts);
  }

  #hintedFileChanged({ files }: Facts): boolean {
    return [...this.#hints].some((path) => {
      const fact = files.get(path);
      return fact !== undefined && fileChanged(path, fact);
    });
  }

  #isMidSave({ files, folders }: Facts): boolean {
    return [...this.#hints].some((path) => {
      const before = files.get(path);
      const now = before || folders.has(dirname(path)) ? examine(path) : undefined;
      return before ? before.size > 0 && now?.size === 0 : now?.kind === 'file' && now.size === 0;
    });
  }

  async #quiet(signal: AbortSignal): Promise<void> {
    const deadline = performance.now() + LONGEST_STORM_MS;
    const wait = (): number =>
      Math.min(MOST_QUIET_MS, LEAST_QUIET_MS + Math.floor(this.#hints.size / HINTS_PER_QUIET_MS));
    while (performance.now() < deadline && (await this.#hintWithin(wait(), signal)));
  }

  /** Whether a hint came before the time was up. Without a time, it waits for as long as it takes. */
  #hintWithin(milliseconds: number | undefined, signal: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      const end = (hinted: boolean): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', giveUp);
        this.#wake = undefined;
        resolve(hinted);
      };
      const giveUp = (): void => end(false);
      const timer = milliseconds === undefined ? undefined : setTimeout(giveUp, Math.max(milliseconds, 0));
      signal.addEventListener('abort', giveUp);
      this.#wake = () => end(true);
      if (signal.aborted) giveUp();
    });
  }

  #pollInstead(error: unknown): void {
    if (this.#pollMs !== undefined) return;
    this.#pollMs = DEFAULT_POLL_MS;
    const cause = (error as NodeJS.ErrnoException).code ?? causeOf(error);
    this.#warnings.push({
      file: this.#project,
      message: `the system cannot watch for changes (${cause}), so rezkit polls instead`,
    });
    this.#wake?.();
  }
}
