import { Worker } from 'node:worker_threads';
import { describeThrown } from '../loader/errors.js';
import type { PluginList } from '../loader/user-plugins.js';
import type { FromWorker, Order, Question, ToWorker } from './messages.js';
import type { TaskInputs } from './task.js';

export interface Assignment {
  order: Order;
  /** One for each of the order's tasks. */
  inputs: TaskInputs[];
  cost: number;
  /** Set for users' code, which may hang. */
  timeoutSeconds?: number;
}

interface Pending extends Omit<Assignment, 'order'> {
  isPart: boolean;
  /** How many parts it is waiting for. They have timeouts of their own, so its clock stands still meanwhile. */
  awaitedParts: number;
  timer?: NodeJS.Timeout;
  resolve(value: never): void;
  reject(reason: unknown): void;
}

/** One worker thread and the orders that it has not yet finished. */
export class Thread {
  stopped = false;
  readonly #worker: Worker;
  readonly #pending = new Map<number, Pending>();
  #lastOrder = 0;

  constructor(entry: URL, plugins: PluginList) {
    // A worker inherits Node's flags, and would choke on those that belong to `node -e`.
    const execArgv = process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;
    this.#worker = new Worker(entry, { workerData: plugins, execArgv, stdout: true });
    // What plugins print must not get into `--json` output.
    this.#worker.stdout.on('data', (chunk) => process.stderr.write(chunk));
    this.#worker.on('message', (message: FromWorker) =>
      message.kind === 'done' ? this.#finish(message.order, message.value) : this.#answer(message),
    );
    this.#worker.on('error', (error) => this.stop(new Error(`it crashed: ${describeThrown(error)}`)));
    this.#worker.on('exit', (code) => this.stop(new Error(`it ended its thread with exit code ${code}`)));
  }

  /** The cost of the tasks still to do. */
  get backlog(): number {
    return [...this.#pending.values()].reduce((sum, { cost, isPart }) => sum + (isPart ? 0 : cost), 0);
  }

  /** The cost of the parts still to do. */
  get partBacklog(): number {
    return [...this.#pending.values()].reduce((sum, { cost, isPart }) => sum + (isPart ? cost : 0), 0);
  }

  assign<T>({ order, ...assignment }: Assignment): Promise<T> {
    return new Promise((resolve, reject) => {
      const pending = { ...assignment, isPart: order.kind === 'part', awaitedParts: 0, resolve, reject };
      this.#pending.set(++this.#lastOrder, pending);
      this.#restartClock(pending);
      this.#send({ ...order, id: this.#lastOrder });
    });
  }

  async stop(reason: unknown): Promise<void> {
    this.stopped = true;
    for (const { reject, timer } of this.#pending.values()) {
      clearTimeout(timer);
      reject(reason);
    }
    this.#pending.clear();
    await this.#worker.terminate();
  }

  #send(message: ToWorker): void {
    this.#worker.postMessage(message);
  }

  #restartClock(pending: Pending): void {
    const { timeoutSeconds: seconds, awaitedParts, timer } = pending;
    clearTimeout(timer);
    if (seconds === undefined || awaitedParts > 0) return;
    const message = `it did not finish in ${seconds} s; if it needs longer, raise "timeout" in the manifest`;
    pending.timer = setTimeout(() => this.stop(new Error(message)), seconds * 1000);
  }

  #finish(order: number, value: unknown): void {
    const finished = this.#pending.get(order);
    this.#pending.delete(order);
    clearTimeout(finished?.timer);
    finished?.resolve(value as never);
  }

  async #answer({ id, order, task, method, argument }: Question): Promise<void> {
    const pending = this.#pending.get(order);
    // A plugin can ask after its task has ended. Nothing depends on the answer then.
    if (!pending) return;
    const awaitParts = (change: number): void => {
      pending.awaitedParts += change;
      if (this.#pending.has(order)) this.#restartClock(pending);
    };
    try {
      if (method === 'run') awaitParts(1);
      this.#send({ kind: 'answer', id, value: await pending.inputs[task][method](argument as never) });
      if (method === 'run') awaitParts(-1);
    } catch (error) {
      this.stop(error);
    }
  }
}
