import type { Cache, CachedResult } from '../cache/cache.js';
import type { Contents, Disk } from '../disk/disk.js';
import type { Job } from '../plan/plan.js';
import { causeOf, type Problem } from '../problem.js';
import type { Progress } from '../result.js';
import { formatSize } from '../sizes.js';
import type { Builtins } from '../toolkit.js';
import { InputRecorder, inputsHold } from './inputs.js';
import { keyOf } from './key.js';
import { costOf, Scheduler } from './scheduler.js';
import type { Failure, Outcome } from './task.js';
import type { Workers } from './workers.js';

export interface Workshop {
  disk: Disk;
  cache: Cache;
  workers: Workers;
  builtins: Builtins;
  signal: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** Node reads no larger file in one piece. */
const MAX_SOURCE_SIZE = 2 ** 31 - 1;

/** Gets each job of one build its result: from the cache if it can, or else by running it. */
export class Production {
  readonly results: Map<Job, CachedResult> = new Map();
  readonly built: Job[] = [];
  readonly #failures = new Map<Job, Problem[]>();
  readonly #workshop: Workshop;
  /** Jobs that wait for a running one with the same key, such as copies of a file. */
  readonly #twins = new Map<string, Job[]>();

  constructor(workshop: Workshop) {
    this.#workshop = workshop;
  }

  /** Takes what the cache has for files whose hash is known, and returns the other jobs. */
  takeCached(jobs: Job[]): Job[] {
    return jobs.filter((job) => {
      const { hash } = this.#workshop.disk.look(job.file);
      return hash === undefined || !this.#takeIfCached(job, keyOf(job, hash));
    });
  }

  async run(jobs: Job[]): Promise<void> {
    const { disk, workers, builtins, signal, onProgress } = this.#workshop;
    // The dearest go first, so that no core is left with a long job at the end.
    const queue = jobs
      .map((job) => ({ job, cost: costOf(job.rule.recipe, disk.look(job.file).size) }))
      .sort((a, b) => b.cost - a.cost);
    const totalCost = queue.reduce((sum, { cost }) => sum + cost, 0);
    const scheduler = new Scheduler(workers, builtins, totalCost, signal);
    const doneBefore = this.results.size;
    let latest = '';
    const report = (): void =>
      onProgress?.({ done: this.results.size + this.#failures.size - doneBefore, total: jobs.length, path: latest });

    for (const { job } of queue) {
      const { size } = disk.look(job.file);
      // The spare byte shows whether the file has grown.
      const contents = this.#read(job, await scheduler.roomFor(size > MAX_SOURCE_SIZE ? 0 : size + 1));
      if (!contents) continue;
      const key = keyOf(job, contents.hash);
      const inputs = new InputRecorder(job.rule);
      if (this.#takeIfCached(job, key) || this.#joinTwin(job, key)) continue;
      latest = job.path;
      report();
      await scheduler.add({
        task: {
          recipe: job.rule.recipe,
          name: job.name,
          path: job.path,
          source: contents.bytes,
          sourceHash: contents.hash,
        },
        inputs,
        finish: (outcome) => {
          if (!signal.aborted) this.#finish(job, key, inputs, outcome);
          report();
        },
      });
    }
    await scheduler.finish();
  }

  /** In the manifest's order, however the threads raced. */
  problemsOf(jobs: Job[]): Problem[] {
    return this.#failures.size === 0 ? [] : jobs.flatMap((job) => this.#failures.get(job) ?? []);
  }

  #read(job: Job, room: Uint8Array): Contents | undefined {
    const { disk } = this.#workshop;
    const { size } = disk.look(job.file);
    try {
      if (size > MAX_SOURCE_SIZE) throw new Error(`it has ${formatSize(size)}, and a source must be under 2 GiB`);
      return disk.read(job.file, room);
    } catch (error) {
      const cause = job.file.includes('\ufffd') ? 'its name is not UTF-8; rename it' : causeOf(error);
      this.#failures.set(job, [{ file: job.file, message: `cannot be read: ${cause}` }]);
      return undefined;
    }
  }

  #takeIfCached(job: Job, key: string): boolean {
    const result = this.#workshop.cache.get(key);
    if (!result || !inputsHold(result.inputs, job.rule)) return false;
    this.results.set(job, result);
    return true;
  }

  #joinTwin(job: Job, key: string): boolean {
    const twins = this.#twins.get(key);
    if (twins) twins.push(job);
    else this.#twins.set(key, []);
    return twins !== undefined;
  }

  #finish(job: Job, key: string, recorder: InputRecorder, outcome: Outcome): void {
    const { cache, workers } = this.#workshop;
    const jobs = [job, ...(this.#twins.get(key) ?? [])];
    this.#twins.delete(key);
    if (outcome.lateImports) {
      recorder.imported(outcome.lateImports);
      workers.noteLateImports(outcome.lateImports);
    }
    if ('outputs' in outcome) {
      const result = cache.put(key, outcome, recorder.inputs);
      for (const each of jobs) this.results.set(each, result);
      this.built.push(...jobs);
    } else {
      for (const each of jobs) this.#failures.set(each, problemsFrom(each, outcome));
    }
  }
}

function problemsFrom({ file, rule }: Job, failure: Failure): Problem[] {
  if ('error' in failure) return [{ file, message: failure.error }];
  return failure.mistakes.map(({ path, part, message }) => ({
    ...rule.manifest.locate([...rule.optionsAt[failure.step], ...path], part),
    message: `${rule.recipe.steps[failure.step].name}: ${message}`,
  }));
}
