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
/** After a build, checking every fact waits this long, so that a server on this thread can first answer the game. */
const SWEEP_DELAY_MS = 150;
const MAX_SWEEP_DELAY_MS = 2000;

/** Tells when the disk no longer is as a build saw it. Events and the poll timer only decide when to look. */
export class Changes {
  readonly #project: string;
  readonly #events: FolderEvents;
  readonly #hints = new Set<string>();
  #pollMs?: number;
  #wake?: () => void;
  #unsweptSince?: number;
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

  /**
   * Resolves once something has changed and the disk has gone quiet, or when the signal aborts.
   * If the events were about files alone it gives their paths, and the build need not look at the rest.
   */
  async next(facts: Facts, signal: AbortSignal): Promise<Set<string> | undefined> {
    const sweepAt = this.#sweepTime();
    let isHinted = false;
    do {
      if (this.#hints.size > 0) await this.#quiet(signal);
      if (performance.now() >= sweepAt) break;
      isHinted = this.#hintedFileChanged(facts);
    } while (!isHinted && (await this.#hintWithin(sweepAt - performance.now(), signal)));

    while (!isHinted && !signal.aborted && !(await this.#sweep(facts))) {
      if (await this.#hintWithin(this.#pollMs, signal)) await this.#quiet(signal);
      isHinted = this.#hintedFileChanged(facts);
    }
    await this.#endOfSave(facts, signal);
    const hints = new Set(this.#hints);
    this.#hints.clear();
    return isHinted && ![...hints].some((path) => facts.folders.has(path) || examine(path).kind === 'folder')
      ? hints
      : undefined;
  }

  close(): Promise<void> {
    return this.#events.close();
  }

  /** A sweep is put off after each build, but not for ever. */
  #sweepTime(): number {
    this.#unsweptSince ??= performance.now();
    return Math.min(performance.now() + SWEEP_DELAY_MS, this.#unsweptSince + MAX_SWEEP_DELAY_MS);
  }

  /** Checks every fact. A folder that was replaced by an equal one changes none, but needs a new watch. */
  async #sweep(facts: Facts): Promise<boolean> {
    await this.follow(facts);
    this.#unsweptSince = undefined;
    if (anyChanged(facts)) return true;
    this.#hints.clear();
    return false;
  }

  async #endOfSave(facts: Facts, signal: AbortSignal): Promise<void> {
    const deadline = performance.now() + MID_SAVE_MS;
    while (performance.now() < deadline && this.#isMidSave(facts)) {
      if (!(await this.#hintWithin(deadline - performance.now(), signal))) return;
      await this.#quiet(signal);
    }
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
