import { posix } from 'node:path';
import { RezError } from '../../formats/error.js';
import { withSlashes } from '../disk/paths.js';
import type { AssetPlugin, CombinePlugin, Content, Part, PluginContext } from '../plugin.js';
import { joinValue, splitValue } from './part-values.js';
import type { ContentRef, PluginRef, Task, TaskInputs } from './task.js';

/** What a part threw, already put into words on the thread that ran it. */
export class PartError extends Error {}

/** Makes the contexts of one task's plugins, and gathers their warnings. */
export class Contexts {
  readonly warnings: string[] = [];
  readonly #task: Task;
  readonly #inputs: TaskInputs;
  /** The hashes that the main thread has the bytes for, so that a part's input need not carry them. */
  readonly #known = new Set<string>();

  constructor(task: Task, inputs: TaskInputs) {
    this.#task = task;
    this.#inputs = inputs;
  }

  contentOf({ hash, size }: ContentRef): Content {
    this.#known.add(hash);
    return { hash, size, read: () => this.#inputs.content({ hash, size }) };
  }

  for(plugin: AssetPlugin | CombinePlugin, ref: PluginRef, name: string = this.#task.name): PluginContext {
    const { path, recipe } = this.#task;
    return {
      name,
      path,
      effort: recipe.effort,
      read: async (file) => this.#read(posix.normalize(withSlashes(file))),
      readSibling: async (file) => this.#read(posix.join(posix.dirname(path), withSlashes(file))),
      glob: async (pattern) => this.#inputs.glob(withSlashes(pattern)),
      shipments: async (file) => this.#inputs.shipments(posix.normalize(withSlashes(file))),
      run: async (part, input) => (await this.#run(ref, nameOfPart(plugin, part), input)) as never,
      warn: (message) => void this.warnings.push(`${plugin.name}: ${message}`),
    };
  }

  async #read(path: string): Promise<Uint8Array> {
    const bytes = await this.#inputs.read(path);
    if (typeof bytes === 'string') throw new RezError('not-found', `cannot read ${path}: ${bytes}`);
    return bytes;
  }

  async #run({ name, code }: PluginRef, part: string, input: unknown): Promise<unknown> {
    const { skeleton, bytes } = splitValue(input, `the input of the part "${part}"`);
    const sent = await Promise.all(bytes.map((item) => this.#toSend(item)));
    const reply = await this.#inputs.run({ plugin: { name, code }, part, input: { skeleton, bytes: sent } });
    if (!('error' in reply)) return joinValue({ ...reply, bytes: reply.bytes.map((ref) => this.contentOf(ref)) });
    throw reply.code ? new RezError(reply.code, reply.error) : new PartError(reply.error);
  }

  /** Bytes are copied at once, as the plugin may change them while the part waits for its turn. */
  async #toSend(item: Uint8Array | Content): Promise<Uint8Array | ContentRef> {
    if (item instanceof Uint8Array) return new Uint8Array(item);
    return this.#known.has(item.hash) ? { hash: item.hash, size: item.size } : item.read();
  }
}

function nameOfPart({ parts = {} }: AssetPlugin | CombinePlugin, part: Part): string {
  const name = Object.keys(parts).find((key) => parts[key] === part);
  if (name !== undefined) return name;
  throw new RezError('invalid-argument', 'context.run takes a function that is listed in the plugin\'s "parts"');
}
