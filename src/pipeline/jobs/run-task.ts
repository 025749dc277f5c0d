// The same code serves the main thread and the workers.

import { RezError } from '../../formats/error.js';
import { quickChecksum } from '../checksum/quick-checksum.js';
import { pointerProblem } from '../disk/stand-ins.js';
import { sha256 } from '../hash.js';
import { describeThrown } from '../loader/errors.js';
import type { AssetPlugin, CombinePlugin, CompressorPlugin, Part } from '../plugin.js';
import { causeOf } from '../problem.js';
import type { Builtins } from '../toolkit.js';
import { Contexts, PartError } from './context.js';
import type { Draft } from './drafts.js';
import { pack } from './pack.js';
import { joinValue, splitValue } from './part-values.js';
import { combineAll, ingredientOf, transformEach } from './steps.js';
import type { Failure, PartCall, PluginRef, Success, Task, TaskInputs, Thrown } from './task.js';

export interface PluginSource {
  asset(plugin: PluginRef): Promise<AssetPlugin | CombinePlugin>;
  compressor(plugin: PluginRef): Promise<CompressorPlugin>;
}

export function builtinSource({ assets, combiners, compressors }: Builtins): PluginSource {
  return {
    asset: ({ name }) => (assets[name] ?? combiners[name])(),
    compressor: ({ name }) => compressors[name](),
  };
}

/** Runs a source through its plugins and compressors. */
export async function runTask(task: Task, plugins: PluginSource, inputs: TaskInputs): Promise<Success | Failure> {
  const { steps, compressors, effort } = task.recipe;
  const contexts = new Contexts(task, inputs);
  const pointer = pointerProblem(task.source);
  if (pointer && steps.some(({ name }) => name !== 'raw')) return { error: pointer };
  if (pointer) contexts.warnings.push(pointer);
  // Plugins get a copy: the source lies in shared memory that is used again.
  let drafts: Draft[] = [{ data: steps.length > 0 ? task.source.slice() : task.source, type: 'raw' }];
  let running: PluginRef | undefined;
  try {
    for (const [index, step] of steps.entries()) {
      running = step;
      const plugin = await plugins.asset(step);
      const { validate } = await import('../manifest/validate.js');
      // Each task gets its own options, so that a plugin that changes them affects no other.
      const given = structuredClone(step.options);
      const options = plugin.options ? await validate(plugin.options, given, step.typed) : { value: given };
      if (options.mistakes) return { step: index, mistakes: options.mistakes };
      if (transforms(plugin)) {
        drafts = await transformEach(plugin, options.value, drafts, (name) => contexts.for(plugin, step, name));
      } else {
        const files = index === 0 && task.sources?.map((source) => ({ ...source, ...contexts.contentOf(source) }));
        const ingredients = files || drafts.map((draft) => ingredientOf(draft, task.name));
        drafts = await combineAll(plugin, options.value, ingredients, contexts.for(plugin, step));
      }
    }

    const outputs: Success['outputs'] = [];
    for (const draft of drafts) {
      let bytes = draft.data;
      let signature: string | undefined;
      for (const reference of bytes.length > 0 ? compressors : []) {
        running = reference;
        const compressor = await plugins.compressor(reference);
        const packed = await pack(compressor, draft.data, effort, reference.code !== undefined);
        if (packed && packed.length < bytes.length) [bytes, signature] = [packed, compressor.signature];
      }
      outputs.push(outputOf(draft, bytes, signature, bytes === task.source ? task.sourceHash : undefined));
    }
    return { outputs, warnings: contexts.warnings };
  } catch (thrown) {
    return { error: `${running?.name}: ${explain(thrown, running)}` };
  }
}

/** The first output is the skeleton of the part's result, and the others are its bytes. */
export async function runPart(call: PartCall<Uint8Array>, plugins: PluginSource): Promise<Success | Thrown> {
  try {
    const part = (await plugins.asset(call.plugin)).parts?.[call.part] as Part<unknown>;
    const result = splitValue(await part(joinValue(call.input)), `the result of the part "${call.part}"`);
    const pieces: Uint8Array[] = [new TextEncoder().encode(result.skeleton)];
    // Copies, since sending a view sends all of its buffer, which may be a WebAssembly module's memory.
    for (const item of result.bytes) pieces.push(item instanceof Uint8Array ? new Uint8Array(item) : await item.read());
    return { outputs: pieces.map((data) => outputOf({ data, type: 'part' }, data)), warnings: [] };
  } catch (thrown) {
    return { error: explain(thrown, call.plugin), code: thrown instanceof RezError ? thrown.code : undefined };
  }
}

function transforms(plugin: AssetPlugin | CombinePlugin): plugin is AssetPlugin {
  return typeof (plugin as AssetPlugin).transform === 'function';
}

function outputOf(
  { data, ...labels }: Draft,
  bytes: Uint8Array,
  signature?: string,
  blob: string = sha256(bytes),
): Success['outputs'][number] {
  return {
    ...labels,
    size: data.length,
    checksum: quickChecksum(data),
    signature,
    packedSize: bytes.length,
    blob,
    bytes,
  };
}

function explain(thrown: unknown, plugin: PluginRef | undefined): string {
  if (thrown instanceof PartError) return thrown.message;
  if (plugin?.code !== undefined) return describeThrown(thrown);
  const isOurBug = thrown instanceof Error && thrown.name !== 'RezError';
  return isOurBug ? `this is a bug in rezkit: ${thrown.stack}` : causeOf(thrown);
}
