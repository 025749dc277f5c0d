import type { BuildOptions } from '../options.js';
import type { BuildError } from '../problem.js';
import type { BuildResult } from '../result.js';
import type { Toolkit } from '../toolkit.js';

export interface WatchOptions extends BuildOptions {
  /** Look for changes on a timer, for mounts that send no events. A number is the interval in milliseconds. */
  poll?: boolean | number;
  /** After the first build, and each later one that did or mended something. The archives are in place by then. */
  onBuild?(result: BuildResult): void;
  /** After a failed build. The last good archives stay, and watching goes on. */
  onError?(error: BuildError): void;
  /** @internal */
  audience?: Audience;
}

/** @internal A dev server, through which games can hear of a save before its archive has been written. */
export interface Audience {
  /** Whether any game is listening that can. */
  readonly isEager: boolean;
  /** By an archive's path: a small archive of the resources that are newer than that file. */
  showNewer(archives: Map<string, Uint8Array>): void;
}

export interface Watcher {
  /** Resolves when the first build has been reported, good or bad, and changes are being watched for. */
  readonly ready: Promise<void>;
  /** Stops any build under way, saves the cache and lets the process end. */
  close(): Promise<void>;
}

export function startWatcher(toolkit: Toolkit, options: WatchOptions): Watcher {
  const controller = new AbortController();
  options.signal?.addEventListener('abort', () => controller.abort(), { once: true });
  if (options.signal?.aborted) controller.abort();
  let onReady = (): void => {};
  const ready = new Promise<void>((resolve) => {
    onReady = resolve;
  });
  const running = import('./loop.js')
    .then(({ WatchLoop }) => new WatchLoop(toolkit, options, controller.signal, onReady).run())
    .finally(onReady);
  return {
    ready,
    close(): Promise<void> {
      controller.abort();
      return running;
    },
  };
}
