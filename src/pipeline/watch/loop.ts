import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Builder } from '../builder.js';
import { readReceipt } from '../cache/receipt.js';
import { anyChanged } from '../disk/facts.js';
import { manifestPathOf } from '../options.js';
import { BuildError, WriteError } from '../problem.js';
import type { BuildResult } from '../result.js';
import type { Toolkit } from '../toolkit.js';
import { Backlog } from './backlog.js';
import { Changes } from './changes.js';
import { pollIntervalOf } from './polling.js';
import type { WatchOptions } from './watch.js';

/** How often a long build checks that it is still wanted. This is what ends a plugin that hangs, once it is mended. */
const STILL_WANTED_MS = 500;
/** An error is held back this long, in case its file was only half written. */
const ERROR_GRACE_MS = 80;
/** A file that keeps changing must not starve the rest: each overtaken build makes the next more stubborn, this many times. */
const MAX_OVERTAKEN = 4;
const WRITE_RETRY_MS = 2000;
const SAVE_WHEN_IDLE_MS = 1000;
/** A watcher that is never idle still prunes its cache. */
const MAX_UNSAVED_BUILDS = 100;
/** The wait for a further save before the archives are written, as a multiple of how long the last build took. */
const WRITE_DELAY = { factor: 4, leastMs: 10, mostMs: 1000 };
/** Saves that never pause must not keep the archives old for ever. */
const LONGEST_UNWRITTEN_MS = 10_000;

type Suspects = Set<string> | undefined;

/**
 * Builds, waits for the disk to differ from what the build saw, and builds again, until `stop` aborts.
 * While a game is listening, a save is first revised and shown to it. The build follows once the saves pause.
 */
export class WatchLoop {
  readonly #options: WatchOptions;
  readonly #stop: AbortSignal;
  readonly #onReady: () => void;
  readonly #manifest: string;
  readonly #builder: Builder;
  readonly #changes: Changes;
  readonly #backlog: Backlog;
  #lastReport: string | undefined;
  #overtaken = 0;
  #builds = 0;
  #lastBuildMs = 0;
  /** When to build although nothing changes, by `performance.now`. */
  #buildAt = Infinity;
  /** When the first revision was made that no build has taken in. */
  #unwrittenSince: number | undefined;
  /** A build that is writing its archives, while further saves are revised. */
  #writing: Promise<void> | undefined;
  #wake = (): void => {};

  constructor(toolkit: Toolkit, options: WatchOptions, stop: AbortSignal, onReady: () => void) {
    this.#options = options;
    this.#stop = stop;
    this.#onReady = onReady;
    this.#manifest = manifestPathOf(options);
    const receipt = options.cache === false ? undefined : readReceipt(this.#manifest, toolkit.version);
    this.#builder = new Builder(toolkit, this.#manifest, { ...options, isWatching: true }, receipt);
    this.#changes = new Changes(dirname(this.#manifest), pollIntervalOf(options.poll));
    this.#backlog = new Backlog(options.audience);
  }

  async run(): Promise<void> {
    const wake = (): void => this.#wake();
    this.#stop.addEventListener('abort', wake);
    try {
      await this.#build(undefined);
      while (!this.#stop.aborted) await this.#step();
      await this.#writing;
      // What the game was shown belongs in its archive. All the work is in the cache, so this cannot hang.
      if (this.#unwrittenSince !== undefined) await this.#builder.build(undefined, new Set()).catch(() => {});
    } finally {
      this.#stop.removeEventListener('abort', wake);
      await Promise.all([this.#changes.close(), this.#builder.close()]);
    }
  }

  async #step(): Promise<void> {
    const suspects = await this.#waitForChange();
    if (this.#stop.aborted) return;
    if (this.#changes.sawChange) {
      if (suspects && (await this.#revise(suspects))) return;
      await this.#writing;
      await this.#build(suspects);
    } else if (!this.#writing && performance.now() >= this.#buildAt) {
      await (this.#unwrittenSince === undefined ? this.#build(undefined) : this.#buildBehind());
    }
  }

  /** It also ends when a build is due, and when one has finished writing. */
  async #waitForChange(): Promise<Suspects> {
    const controller = new AbortController();
    this.#wake = () => controller.abort();
    const isSettled = !this.#writing && this.#unwrittenSince === undefined;
    const timers = [
      isSettled && setTimeout(() => this.#builder.save(), SAVE_WHEN_IDLE_MS),
      !this.#writing && this.#buildAt < Infinity && setTimeout(this.#wake, this.#buildAt - performance.now()),
    ];
    try {
      return await this.#changes.next(this.#builder.disk, controller.signal, isSettled);
    } finally {
      for (const timer of timers) if (timer) clearTimeout(timer);
    }
  }

  /** Tells whether that has dealt with the change. If not, a build says what is wrong, if anything is. */
  async #revise(suspects: Set<string>): Promise<boolean> {
    if (!this.#options.audience?.isEager) return false;
    const isShown = await this.#whileWanted(async (signal) => {
      const revision = await this.#builder.revise(signal, suspects);
      return revision && this.#backlog.add(revision);
    }).catch(() => false);
    if (!isShown) return false;
    const { factor, leastMs, mostMs } = WRITE_DELAY;
    const delay = Math.min(mostMs, Math.max(leastMs, factor * this.#lastBuildMs));
    this.#unwrittenSince ??= performance.now();
    this.#buildAt = Math.min(performance.now() + delay, this.#unwrittenSince + LONGEST_UNWRITTEN_MS);
    return true;
  }

  /** Resolves as soon as only writing is left. */
  #buildBehind(): Promise<void> {
    return new Promise((resolve) => {
      this.#writing = this.#build(new Set(), resolve).finally(() => {
        this.#writing = undefined;
        this.#wake();
        resolve();
      });
    });
  }

  async #build(suspects: Suspects, onAssembled?: () => void): Promise<void> {
    const { revisions } = this.#backlog;
    [this.#buildAt, this.#unwrittenSince] = [Infinity, undefined];
    let outcome = await this.#attempt(suspects, onAssembled);
    while (!outcome && !this.#stop.aborted) {
      this.#overtaken = Math.min(this.#overtaken + 1, MAX_OVERTAKEN);
      outcome = await this.#attempt(undefined, onAssembled);
    }
    this.#overtaken = 0;
    if (!outcome) return;
    if (this.#lastReport === undefined) await this.#changes.follow(this.#builder.disk);
    if (outcome instanceof BuildError) {
      this.#lastReport = report(outcome, this.#lastReport, this.#options);
      if (outcome instanceof WriteError) this.#buildAt = Math.min(this.#buildAt, performance.now() + WRITE_RETRY_MS);
    } else {
      outcome.warnings.push(...this.#changes.takeWarnings());
      this.#lastBuildMs = outcome.milliseconds;
      this.#lastReport = report(this.#backlog.credit(outcome, revisions), this.#lastReport, this.#options);
      this.#backlog.written(revisions);
    }
    this.#onReady();
    if (++this.#builds % MAX_UNSAVED_BUILDS === 0 && this.#unwrittenSince === undefined) this.#builder.save();
  }

  /** Gives nothing if the build was overtaken by a change, or stopped. */
  #attempt(suspects: Suspects, onAssembled?: () => void): Promise<BuildResult | BuildError | undefined> {
    return this.#whileWanted(async (signal, finishAnyway) => {
      try {
        return await this.#builder.build(signal, suspects, () => {
          finishAnyway();
          onAssembled?.();
        });
      } catch (error) {
        if (signal.aborted) return undefined;
        await sleep(ERROR_GRACE_MS);
        if (this.#stop.aborted || (this.#overtaken < MAX_OVERTAKEN && anyChanged(this.#builder.disk))) return undefined;
        if (error instanceof BuildError) return error;
        return new BuildError([
          { file: this.#manifest, message: `this is a bug in rezkit: ${(error as Error).stack}` },
        ]);
      }
    });
  }

  /** The signal aborts when the watcher stops and, until `finishAnyway` is called, when the disk changes. */
  async #whileWanted<T>(work: (signal: AbortSignal, finishAnyway: () => void) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setInterval(() => anyChanged(this.#builder.disk) && abort(), STILL_WANTED_MS * 2 ** this.#overtaken);
    this.#stop.addEventListener('abort', abort);
    if (this.#stop.aborted) abort();
    try {
      return await work(controller.signal, () => clearInterval(timer));
    } finally {
      clearInterval(timer);
      this.#stop.removeEventListener('abort', abort);
    }
  }
}

/** Calls back unless there is nothing new to say, as after a change to a file that no rule takes. */
function report(
  outcome: BuildResult | BuildError,
  lastReport: string | undefined,
  { onBuild, onError }: WatchOptions,
): string {
  if (outcome instanceof BuildError) {
    if (outcome.message !== lastReport) onError?.(outcome);
    return outcome.message;
  }
  const gist = JSON.stringify([outcome.warnings, outcome.archives.map(({ path }) => path)]);
  if (gist !== lastReport || outcome.built.length > 0 || outcome.archives.some(({ written }) => written))
    onBuild?.(outcome);
  return gist;
}
