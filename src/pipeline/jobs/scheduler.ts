import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { causeOf } from '../problem.js';
import type { Builtins } from '../toolkit.js';
import { type PluginSource, runTask } from './run-task.js';
import { type Outcome, type Recipe, type Task, type TaskInputs, usersPlugins } from './task.js';
import type { Thread } from './thread.js';
import type { Workers } from './workers.js';

export interface Work {
  task: Task;
  inputs: TaskInputs;
  finish(outcome: Outcome): void;
}

// Costs are rough, in bytes of fast compression. A million take about as long as starting a thread.
const FILE_COST = 2_000;
const PLUGIN_COST = 150_000;
const BEST_EFFORT_FACTOR = 60;
const BATCH_COST = 250_000;
/** Queued for a thread, to keep it busy while the main thread works too. */
const BACKLOG_COST = 1_000_000;
/** The longest that the main thread may be kept from handing out work. */
const INLINE_COST = 1_000_000;
const WORTH_THREADS_COST = 3_000_000;
const THREAD_START_MS = 50;
const MAX_BYTES_IN_FLIGHT = 64 << 20;

export function costOf({ steps, compressors, effort }: Recipe, size: number): number {
  const packing = size * compressors.length * (effort === 'best' ? BEST_EFFORT_FACTOR : 1);
  return FILE_COST + packing + steps.length * (PLUGIN_COST + size);
}

/**
 * Spreads one build's tasks over the cores. Small tasks travel in batches, and the main thread takes a batch itself
 * when the workers have enough. Users' plugins always get a worker to themselves, so that one that hangs can be stopped.
 */
export class Scheduler {
  readonly #workers: Workers;
  readonly #plugins: PluginSource;
  readonly #signal: AbortSignal;
  readonly #threadsPay: boolean;
  readonly #running = new Set<Promise<void>>();
  #batch: Work[] = [];
  #batchCost = 0;
  #bytesInFlight = 0;
  #failure?: { reason: unknown };

  constructor(workers: Workers, builtins: Builtins, totalCost: number, signal: AbortSignal) {
    this.#workers = workers;
    this.#plugins = {
      asset: ({ name }) => builtins.assets[name](),
      compressor: ({ name }) => builtins.compressors[name](),
    };
    this.#signal = signal;
    this.#threadsPay = totalCost >= WORTH_THREADS_COST;
  }

  /** Waits until a source of this size can be read without too many being in memory. */
  async makeRoom(size: number): Promise<void> {
    while (this.#running.size > 0 && this.#bytesInFlight + size > MAX_BYTES_IN_FLIGHT) await this.#anyFinished();
  }

  async add(work: Work): Promise<void> {
    const { recipe, source } = work.task;
    if (usersPlugins(recipe).length > 0) return this.#dispatchAlone(work);
    this.#batch.push(work);
    this.#batchCost += Math.max(costOf(recipe, source.length), source.length / 4);
    if (this.#batchCost >= BATCH_COST) await this.#dispatchBatch();
  }

  async finish(): Promise<void> {
    if (this.#batch.length > 0) await this.#dispatchBatch();
    while (this.#running.size > 0) await this.#anyFinished();
    this.#check();
  }

  async #dispatchAlone(work: Work): Promise<void> {
    // What a user's plugin costs is unknown. If the last task ends sooner than a thread would start, none is started.
    if (!this.#threadsPay && this.#running.size > 0) await Promise.race([...this.#running, sleep(THREAD_START_MS)]);
    this.#send(await this.#waitForThread(0, this.#workers.limit), [work], Infinity, this.#workers.timeoutSeconds);
  }

  async #dispatchBatch(): Promise<void> {
    const [batch, cost] = [this.#batch, this.#batchCost];
    [this.#batch, this.#batchCost] = [[], 0];
    const { limit } = this.#workers;
    if (this.#threadsPay && cost > INLINE_COST) return this.#send(await this.#waitForThread(0, limit), batch, cost);

    const thread = this.#threadsPay ? this.#workers.vacant(BACKLOG_COST, limit - 1) : undefined;
    if (thread) return this.#send(thread, batch, cost);
    for (const { task, inputs, finish } of batch) finish(await runTask(task, this.#plugins, inputs));
    await nextTurn();
    this.#check();
  }

  async #waitForThread(maxBacklog: number, mayRun: number): Promise<Thread> {
    for (this.#check(); ; await this.#anyFinished()) {
      const thread = this.#workers.vacant(maxBacklog, mayRun);
      if (thread) return thread;
    }
  }

  #send(thread: Thread, batch: Work[], cost: number, timeoutSeconds?: number): void {
    const tasks = batch.map(({ task }) => task);
    const size = tasks.reduce((sum, { source }) => sum + source.length, 0);
    this.#bytesInFlight += size;
    const running: Promise<void> = thread
      .assign<Outcome[]>({
        order: { kind: 'run', tasks },
        inputs: batch.map(({ inputs }) => inputs),
        cost,
        timeoutSeconds,
      })
      .catch((error) => tasks.map(({ recipe }) => ({ error: `${culprit(recipe)}: ${causeOf(error)}` })))
      .then((outcomes) => {
        for (const [index, outcome] of outcomes.entries()) batch[index].finish(outcome);
      })
      .catch((reason) => {
        this.#failure ??= { reason };
      })
      .finally(() => {
        this.#bytesInFlight -= size;
        this.#running.delete(running);
      });
    this.#running.add(running);
  }

  async #anyFinished(): Promise<void> {
    await Promise.race(this.#running);
    this.#check();
  }

  #check(): void {
    this.#signal.throwIfAborted();
    if (this.#failure) throw this.#failure.reason;
  }
}

function culprit(recipe: Recipe): string {
  return (
    usersPlugins(recipe)
      .map(({ name }) => name)
      .join(' or ') || 'the worker'
  );
}
