import { Cache } from './cache/cache.js';
import { DEFAULT_CACHE_LIMIT } from './cache/prune.js';
import { cacheFolderOf, type Receipt, writeReceipt } from './cache/receipt.js';
import { Disk } from './disk/disk.js';
import { examine, type FileFact } from './disk/facts.js';
import { Numbering } from './ids/numbering.js';
import { Production } from './jobs/production.js';
import { Workers } from './jobs/workers.js';
import { type Catalog, catalogOf, loadPlugins, pluginListOf } from './loader/catalog.js';
import type { Manifest } from './manifest/manifest.js';
import { ManifestReader } from './manifest/reader.js';
import type { BuildOptions } from './options.js';
import { assemble } from './output/assemble.js';
import { filesInTheWay } from './output/guard.js';
import type { Layout } from './output/layout.js';
import { publish, sweepBeside } from './output/publish.js';
import { plan } from './plan/plan.js';
import { BuildError, causeOf, distinctProblems, isSystemError, type Problem, TryAgain } from './problem.js';
import type { BuildResult } from './result.js';
import { sharedCacheSettings } from './shared-cache/settings.js';
import type { SharedCache } from './shared-cache/shared-cache.js';
import type { Toolkit } from './toolkit.js';

const DEFAULT_TIMEOUT_SECONDS = 60;
const MAX_TRIES = 5;

/** Builds one manifest, once or again and again. `build` and `watch` differ only in how often they call it. */
export class Builder {
  /** What the latest build has seen so far, whether or not it succeeded. */
  disk: Disk = new Disk();
  readonly #toolkit: Toolkit;
  readonly #file: string;
  readonly #options: BuildOptions;
  readonly #reader: ManifestReader;
  readonly #numbering: Numbering;
  readonly #workers: Workers;
  #cache?: Cache;
  #cacheLimit = DEFAULT_CACHE_LIMIT;
  #shared?: SharedCache;
  #knownFiles: ReadonlyMap<string, FileFact>;
  #warnings: Problem[] = [];
  #lastLayouts = new Map<string, Layout>();
  #isSwept = false;
  #unsaved?: { result?: BuildResult; isComplete: boolean };

  constructor(toolkit: Toolkit, manifest: string, options: BuildOptions, receipt?: Receipt) {
    this.#toolkit = toolkit;
    this.#file = manifest;
    this.#options = options;
    this.#reader = new ManifestReader(manifest);
    this.#numbering = new Numbering(manifest);
    this.#workers = new Workers(toolkit.worker, options.threads);
    this.#knownFiles = new Map(receipt?.files);
  }

  /** With `suspects`, it looks again at those paths only: see `Disk.assumingOnly`. */
  async build(
    signal: AbortSignal = new AbortController().signal,
    suspects?: ReadonlySet<string>,
  ): Promise<BuildResult> {
    const stopWorkers = (): void => void this.#workers.retire(signal.reason);
    signal.addEventListener('abort', stopWorkers);
    try {
      for (let tries = 1; tries <= MAX_TRIES; tries++) {
        try {
          this.disk = suspects && tries === 1 ? this.disk.assumingOnly(suspects) : new Disk(this.#knownFiles);
          return await this.#buildOnce(this.disk, signal);
        } catch (error) {
          signal.throwIfAborted();
          // A failed plugin may have left anything behind in its thread.
          await this.#workers.retire();
          if (error instanceof BuildError) error.warnings = distinctProblems(this.#warnings);
          if (!(error instanceof TryAgain)) throw error;
        }
      }
      throw new BuildError([
        {
          file: cacheFolderOf(this.#file),
          message:
            'the cache or the outputs keep changing under the build; check the disk, and for other programs that write there',
        },
      ]);
    } finally {
      signal.removeEventListener('abort', stopWorkers);
    }
  }

  /** Writes the cache's index. It is no part of `build`, so that a watcher can put it off until it is idle. */
  save(): void {
    const [cache, unsaved] = [this.#cache, this.#unsaved];
    this.#unsaved = undefined;
    if (!cache || !unsaved) return;
    try {
      cache.save(this.#cacheLimit);
      if (cache.isTemporary || !unsaved.result) return;
      const files = new Map(this.disk.files);
      for (const file of cache.files) files.set(file, examine(file));
      writeReceipt(
        this.#file,
        this.#toolkit.version,
        { files, folders: this.disk.folders },
        unsaved.result,
        unsaved.isComplete,
      );
    } catch (error) {
      // The outputs are in place. An unsaved cache costs the next build time, and nothing else.
      if (!isSystemError(error) && !(error instanceof BuildError)) throw error;
    }
  }

  async close(): Promise<void> {
    const stopped = this.#workers.retire();
    this.save();
    this.#cache?.close();
    await stopped;
  }

  async #buildOnce(disk: Disk, signal: AbortSignal): Promise<BuildResult> {
    signal.throwIfAborted();
    const start = performance.now();
    this.#warnings = [];
    if (this.#unsaved) this.#unsaved.result = undefined;
    /** Warnings about the machine rather than the project, which a later build must not repeat. */
    const notices: Problem[] = [];

    const manifest = await this.#reader.read(disk);
    const cache = this.#openCache(manifest, notices);
    const shared = await this.#openSharedCache(manifest);
    const { archives, problems, warnings } = plan(
      manifest,
      await this.#catalog(manifest, cache),
      disk,
      this.#toolkit.version,
    );
    this.#warnings = warnings;
    if (!this.#isSwept) sweepBeside([this.#file, ...archives.flatMap(({ output, idFiles }) => [output, ...idFiles])]);
    this.#isSwept = true;
    if (problems.length === 0) problems.push(...archives.flatMap((archive) => filesInTheWay(archive, disk, cache)));

    const { builtins } = this.#toolkit;
    const production = new Production({
      disk,
      cache,
      workers: this.#workers,
      builtins,
      signal,
      onProgress: this.#options.onProgress,
    });
    const jobs = archives.flatMap((archive) => archive.jobs);
    let missing = production.takeCached(jobs);
    this.#knownFiles = disk.files;
    const downloaded = (await shared?.download(missing, cache, signal)) ?? 0;
    if (shared) missing = production.takeCached(missing);
    await production.run(missing);

    const remarks = { problems: [...problems, ...production.problemsOf(jobs)], warnings };
    const { results } = production;
    const assembly = assemble(
      { planned: archives, results, numbering: this.#numbering, disk, frozen: this.#options.frozen ?? false },
      remarks,
    );
    const written = publish(assembly, this.#lastLayouts, disk, cache);
    this.#lastLayouts = assembly.archives;
    await shared?.upload(results, cache, signal);
    notices.push(...(shared?.takeWarnings() ?? []));

    const result: BuildResult = {
      archives: assembly.summaries.map((summary) => ({ ...summary, written: written.has(summary.path) })),
      built: production.built.map(({ path }) => path).sort(),
      cached: jobs.length - production.built.length,
      downloaded,
      warnings: distinctProblems(warnings),
      milliseconds: performance.now() - start,
    };
    this.#unsaved = { result, isComplete: !shared?.isDown };
    return { ...result, warnings: [...result.warnings, ...notices] };
  }

  #openCache({ data }: Manifest, notices: Problem[]): Cache {
    const folder = cacheFolderOf(this.#file);
    try {
      if (this.#options.cache !== false) this.#cache ??= Cache.open(folder, this.#toolkit.version);
    } catch (error) {
      notices.push({ file: folder, message: `building without a cache, as it cannot be written: ${causeOf(error)}` });
    }
    this.#cache ??= Cache.temporary();
    this.#cacheLimit = data.cache?.limit ?? DEFAULT_CACHE_LIMIT;
    this.#cache.startBuild();
    this.#unsaved = { isComplete: false };
    return this.#cache;
  }

  async #openSharedCache(manifest: Manifest): Promise<SharedCache | undefined> {
    const settings = this.#options.cache === false ? undefined : sharedCacheSettings(manifest);
    if (!settings) return undefined;
    const { SharedCache } = await import('./shared-cache/shared-cache.js');
    if (!this.#shared?.hasSettings(settings)) this.#shared = new SharedCache(settings);
    return this.#shared;
  }

  async #catalog(manifest: Manifest, cache: Cache): Promise<Catalog> {
    const list = pluginListOf(manifest, this.disk);
    this.#workers.prepare(list, manifest.data.timeout ?? DEFAULT_TIMEOUT_SECONDS, this.disk);
    cache.plugins = await loadPlugins(manifest, list, cache.plugins, this.disk, this.#workers);
    return catalogOf(manifest, this.#toolkit.builtins, cache.plugins);
  }
}
