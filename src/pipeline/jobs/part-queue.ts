import { causeOf } from '../problem.js';
import { BACKLOG_COST, INLINE_COST } from './costs.js';
import { type PluginSource, runPart } from './run-task.js';
import type { Outcome, PartCall, Thrown } from './task.js';
import type { Thread } from './thread.js';
import type { Workers } from './workers.js';

export interface QueuedPart {
  cost: number;
  isUsers: boolean;
  /** Reads its input. That waits for its turn, so that a thousand queued parts hold no memory. */
  load(): PartCall<Uint8Array>;
}

interface Waiting extends QueuedPart {
  resolve(outcome: Outcome<Thrown>): void;
  reject(reason: unknown): void;
}

/** Spreads parts over the cores. The main thread runs a little built-in work itself, as after a save under `watch`. */
export class PartQueue {
  readonly #workers: Workers;
  readonly #plugins: PluginSource;
  readonly #signal: AbortSignal;
  readonly #running = new Set<Promise<void>>();
  #waiting: Waiting[] = [];
  #waitingCost = 0;
  #nextLook?: NodeJS.Immediate;
  #isClosed = false;

  constructor(workers: Workers, builtins: PluginSource, signal: AbortSignal) {
    this.#workers = workers;
    this.#plugins = builtins;
    this.#signal = signal;
  }

  run(part: QueuedPart): Promise<Outcome<Thrown>> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ ...part, resolve, reject });
      this.#waitingCost += part.cost;
      this.#lookSoon();
    });
  }

  /** Waits for the parts that are running. Those that have not started never settle: their plugins have ended. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#running);
  }

  /** Not at once: the parts that a plugin asks for together are weighed together. */
  #lookSoon(): void {
    this.#nextLook ??= setImmediate(() => {
      this.#nextLook = undefined;
      this.#handOut();
    });
  }

  #handOut(): void {
    while (this.#waiting.length > 0 && !this.#isClosed) {
      const [part] = this.#waiting;
      const isInline = !part.isUsers && this.#waitingCost <= INLINE_COST && this.#running.size === 0;
      // A user's part has a thread to itself, so that its timeout counts its own time alone.
      const needsThread = !isInline && !this.#signal.aborted;
      const thread = needsThread ? this.#workers.vacantForPart(part.isUsers ? 0 : BACKLOG_COST) : undefined;
      if (needsThread && !thread) return;
      this.#waiting.shift();
      this.#waitingCost -= part.cost;
      const running: Promise<void> = this.#start(part, thread)
        .then(part.resolve, part.reject)
        .finally(() => {
          this.#running.delete(running);
          this.#lookSoon();
        });
      this.#running.add(running);
      if (isInline) return;
    }
  }

  async #start({ cost, isUsers, load }: QueuedPart, thread: Thread | undefined): Promise<Outcome<Thrown>> {
    this.#signal.throwIfAborted();
    const call = load();
    if (!thread) return runPart(call, this.#plugins);
    const timeoutSeconds = isUsers ? this.#workers.timeoutSeconds : undefined;
    return thread
      .assign<Outcome<Thrown>>({ order: { kind: 'part', call }, inputs: [], cost, timeoutSeconds })
      .catch((error) => ({ error: `the part "${call.part}": ${causeOf(error)}` }));
  }
}
