import { buildOnce } from './pipeline/build.js';
import type { BuildOptions } from './pipeline/options.js';
import type { BuildResult } from './pipeline/result.js';
import { startWatcher, type Watcher, type WatchOptions } from './pipeline/watch/watch.js';
import { toolkit } from './toolkit.js';

/** Brings a manifest's archives up to date. Rejects with a `BuildError` that lists every problem, and then writes nothing. */
export function build(options: BuildOptions = {}): Promise<BuildResult> {
  return buildOnce(toolkit, options);
}

/** Builds now, and again whenever a source, the manifest or a plugin changes. */
export function watch(options: WatchOptions = {}): Watcher {
  return startWatcher(toolkit, options);
}
