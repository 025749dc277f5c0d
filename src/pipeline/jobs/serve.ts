import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { PluginList, UserPlugins } from '../loader/user-plugins.js';
import type { AssetPlugin, CompressorPlugin } from '../plugin.js';
import type { Builtins } from '../toolkit.js';
import type { FromWorker, Order, ToWorker } from './messages.js';
import { type PluginSource, runTask } from './run-task.js';
import { type Outcome, type Task, type TaskInputs, usersPlugins } from './task.js';

/** A worker's main loop: it carries out orders one at a time, in the order they came. */
export function serveJobs(builtins: Builtins, hooks: URL): void {
  const port = parentPort as MessagePort;
  const questions = new Map<number, (answer: never) => void>();
  let lastQuestion = 0;
  let loading: Promise<UserPlugins> | undefined;
  let queue = Promise.resolve();

  const send = (message: FromWorker): void => port.postMessage(message);

  function userPlugins(): Promise<UserPlugins> {
    loading ??= import('../loader/user-plugins.js').then(async ({ UserPlugins }) => {
      const loaded = new UserPlugins(hooks);
      await loaded.load(workerData as PluginList);
      return loaded;
    });
    return loading;
  }

  const plugins: PluginSource = {
    asset: async ({ name, code }) =>
      code ? ((await userPlugins()).get(name, code) as AssetPlugin) : builtins.assets[name](),
    compressor: async ({ name, code }) =>
      code ? ((await userPlugins()).get(name, code) as CompressorPlugin) : builtins.compressors[name](),
  };

  function inputsOf(task: number): TaskInputs {
    const ask = (method: keyof TaskInputs, argument: string): Promise<never> =>
      new Promise((resolve) => {
        questions.set(++lastQuestion, resolve);
        send({ kind: 'ask', id: lastQuestion, task, method, argument });
      });
    return { read: (path) => ask('read', path), glob: (pattern) => ask('glob', pattern) };
  }

  async function run(task: Task, index: number): Promise<Outcome> {
    const since = Date.now();
    const outcome: Outcome = await runTask(task, plugins, inputsOf(index));
    for (const { name } of usersPlugins(task.recipe)) {
      outcome.lateImports = { ...outcome.lateImports, ...(await userPlugins()).lateImports(name, since) };
    }
    if ('outputs' in outcome && outcome.outputs.length === 1)
      outcome.outputs[0].bytes = inPlaceOf(task.source, outcome.outputs[0].bytes);
    return outcome;
  }

  async function carryOut(order: Order): Promise<void> {
    if (order.kind === 'describe') return send({ kind: 'done', value: (await userPlugins()).modules });
    const outcomes: Outcome[] = [];
    for (const [index, task] of order.tasks.entries()) outcomes.push(await run(task, index));
    send({ kind: 'done', value: outcomes });
  }

  port.on('message', (message: ToWorker) => {
    if (message.kind === 'answer') {
      questions.get(message.id)?.(message.value as never);
      questions.delete(message.id);
    } else {
      queue = queue.then(() => carryOut(message));
    }
  });
}

/** A source is done with once its task is, and what lies in its shared memory goes back without being copied. */
function inPlaceOf(source: Uint8Array, bytes: Uint8Array): Uint8Array {
  if (bytes === source || bytes.length > source.length || !(source.buffer instanceof SharedArrayBuffer)) return bytes;
  source.set(bytes);
  return source.subarray(0, bytes.length);
}
