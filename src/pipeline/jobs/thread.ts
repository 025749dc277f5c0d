import { Worker } from 'node:worker_threads';
import { describeThrown } from '../loader/errors.js';
import type { PluginList } from '../loader/user-plugins.js';
import type { FromWorker, Order, ToWorker } from './messages.js';
import type { TaskInputs } from './task.js';

export interface Assignment {
  order: Order;
  /** One for each of the order's tasks. */
  inputs: TaskInputs[];
  cost: number;
  /** Set for users' code, which may hang. */
  timeoutSeconds?: number;
}

interface Pending extends Pick<Assignment, 'inputs' | 'cost'> {
  resolve(value: never): void;
  reject(reason: unknown): void;
  timer?: NodeJS.Timeout;
}

/** One worker thread and the orders that it has not yet finished. */
export class Thread {
  stopped = false;
  readonly #worker: Worker;
  readonly #pending: Pending[] = [];

  constructor(entry: URL, plugins: PluginList) {
    // A worker inherits Node's flags, and would choke on those that belong to `node -e`.
    const execArgv = process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;
    this.#worker = new Worker(entry, { workerData: plugins, execArgv, stdout: true });
    // What plugins print must not get into `--json` output.
    this.#worker.stdout.on('data', (chunk) => process.stderr.write(chunk));
    this.#worker.on('message', (message: FromWorker) => this.#receive(message));
    this.#worker.on('error', (error) => this.stop(new Error(`it crashed: ${describeThrown(error)}`)));
    this.#worker.on('exit', (code) => this.stop(new Error(`it ended its thread with exit code ${code}`)));
  }

  /** The cost of the work still to do. */
  get backlog(): number {
    return this.#pending.reduce((sum, { cost }) => sum + cost, 0);
  }

  assign<T>({ order, inputs, cost, timeoutSeconds }: Assignment): Promise<T> {
    return new Promise((resolve, reject) => {
      const giveUp = (): Promise<void> =>
        this.stop(
          new Error(`it did not finish in ${timeoutSeconds} s; if it needs longer, raise "timeout" in the manifest`),
        );
      const timer = timeoutSeconds === undefined ? undefined : setTimeout(giveUp, timeoutSeconds * 1000);
      this.#pending.push({ inputs, cost, resolve, reject, timer });
      this.#send(order);
    });
  }

  async stop(reason: unknown): Promise<void> {
    this.stopped = true;
    for (const { reject, timer } of this.#pending.splice(0)) {
      clearTimeout(timer);
      reject(reason);
    }
    await this.#worker.terminate();
  }

  #send(message: ToWorker): void {
    this.#worker.postMessage(message);
  }

  async #receive(message: FromWorker): Promise<void> {
    if (message.kind === 'done') {
      const finished = this.#pending.shift();
      clearTimeout(finished?.timer);
      finished?.resolve(message.value as never);
      return;
    }
    // A plugin can ask after its task has ended. Nothing depends on the answer then.
    const inputs = this.#pending[0]?.inputs[message.task];
    if (!inputs) return;
    try {
      this.#send({ kind: 'answer', id: message.id, value: await inputs[message.method](message.argument) });
    } catch (error) {
      this.stop(error);
    }
  }
}
