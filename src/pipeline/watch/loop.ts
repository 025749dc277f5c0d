import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Builder } from '../builder.js';
import { readReceipt } from '../cache/receipt.js';
import { anyChanged } from '../disk/facts.js';
import { manifestPathOf } from '../options.js';
import { BuildError, WriteError } from '../problem.js';
import type { BuildResult } from '../result.js';
import type { Toolkit } from '../toolkit.js';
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

/** Builds, waits for the disk to differ from what the build saw, and builds again, until `stop` aborts. */
export async function keepBuilding(
  toolkit: Toolkit,
  options: WatchOptions,
  stop: AbortSignal,
  onReady: () => void,
): Promise<void> {
  const manifest = manifestPathOf(options);
  const builder = new Builder(
    toolkit,
    manifest,
    { ...options, flushesOnSave: true },
    options.cache === false ? undefined : readReceipt(manifest, toolkit.version),
  );
  const changes = new Changes(dirname(manifest), pollIntervalOf(options.poll));
  let lastReport: string | undefined;
  let overtaken = 0;
  let suspects: Set<string> | undefined;
  try {
    for (let builds = 1; !stop.aborted; builds++) {
      const outcome = await attempt(builder, manifest, stop, overtaken, suspects);
      suspects = undefined;
      overtaken = outcome === undefined ? Math.min(overtaken + 1, MAX_OVERTAKEN) : 0;
      if (outcome === undefined) continue;
      if (lastReport === undefined) await changes.follow(builder.disk);
      if (!(outcome instanceof BuildError)) outcome.warnings.push(...changes.takeWarnings());
      lastReport = report(outcome, lastReport, options);
      onReady();

      if (builds % MAX_UNSAVED_BUILDS === 0) builder.save();
      const saving = setTimeout(() => builder.save(), SAVE_WHEN_IDLE_MS);
      const retryMs = outcome instanceof WriteError ? WRITE_RETRY_MS : undefined;
      suspects = await withDeadline(stop, retryMs, (signal) => changes.next(builder.disk, signal));
      clearTimeout(saving);
    }
  } finally {
    await Promise.all([changes.close(), builder.close()]);
  }
}

/** Gives nothing if the build was overtaken by a change, or stopped. */
async function attempt(
  builder: Builder,
  manifest: string,
  stop: AbortSignal,
  overtaken: number,
  suspects: Set<string> | undefined,
): Promise<BuildResult | BuildError | undefined> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const timer = setInterval(() => anyChanged(builder.disk) && abort(), STILL_WANTED_MS * 2 ** overtaken);

  stop.addEventListener('abort', abort);
  try {
    return await builder.build(controller.signal, suspects);
  } catch (error) {
    if (controller.signal.aborted) return undefined;
    await sleep(ERROR_GRACE_MS);
    if (stop.aborted || (overtaken < MAX_OVERTAKEN && anyChanged(builder.disk))) return undefined;
    if (error instanceof BuildError) return error;
    return new BuildError([{ file: manifest, message: `this is a bug in rezkit: ${(error as Error).stack}` }]);
  } finally {
    clearInterval(timer);
    stop.removeEventListener('abort', abort);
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

/** `AbortSignal.any` would do, but on Node 20 it keeps every signal derived from a long-lived one. */
async function withDeadline<T>(
  stop: AbortSignal,
  timeoutMs: number | undefined,
  wait: (signal: AbortSignal) => Promise<T>,
): Promise<T | undefined> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const timer = timeoutMs === undefined ? undefined : setTimeout(abort, timeoutMs);
  stop.addEventListener('abort', abort);
  try {
    return stop.aborted ? undefined : await wait(controller.signal);
  } finally {
    clearTimeout(timer);
    stop.removeEventListener('abort', abort);
  }
}
