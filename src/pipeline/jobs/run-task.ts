import { checksum } from '../../formats/checksum.js';
import { sha256 } from '../hash.js';
import { describeThrown } from '../loader/errors.js';
import type { AssetPlugin, CompressorPlugin } from '../plugin.js';
import { causeOf } from '../problem.js';
import { pack } from './pack.js';
import type { Failure, PluginRef, Success, Task, TaskInputs } from './task.js';
import { applyStep, type Resource } from './transform.js';

export interface PluginSource {
  asset(plugin: PluginRef): Promise<AssetPlugin>;
  compressor(plugin: PluginRef): Promise<CompressorPlugin>;
}

/** Runs a source through its plugins and compressors. The same code serves the main thread and the workers. */
export async function runTask(task: Task, plugins: PluginSource, inputs: TaskInputs): Promise<Success | Failure> {
  const { steps, compressors, effort } = task.recipe;
  const warnings: string[] = [];
  // Plugins get a copy: the source lies in shared memory that is used again.
  let resources: Resource[] = [{ data: steps.length > 0 ? task.source.slice() : task.source, type: 'raw' }];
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
      resources = await applyStep(plugin, options.value, resources, { task, inputs, warnings });
    }

    const outputs: Success['outputs'] = [];
    for (const { data, name, type } of resources) {
      let bytes = data;
      let signature: string | undefined;
      for (const reference of data.length > 0 ? compressors : []) {
        running = reference;
        const compressor = await plugins.compressor(reference);
        const packed = await pack(compressor, data, effort, reference.code !== undefined);
        if (packed && packed.length < bytes.length) [bytes, signature] = [packed, compressor.signature];
      }
      const blob = bytes === task.source ? task.sourceHash : sha256(bytes);
      outputs.push({
        name,
        type,
        size: data.length,
        checksum: checksum(data),
        signature,
        packedSize: bytes.length,
        blob,
        bytes,
      });
    }
    return { outputs, warnings };
  } catch (thrown) {
    return { error: `${running?.name}: ${explain(thrown, running)}` };
  }
}

function explain(thrown: unknown, plugin: PluginRef | undefined): string {
  if (plugin?.code !== undefined) return describeThrown(thrown);
  const isOurBug = thrown instanceof Error && thrown.name !== 'RezError';
  return isOurBug ? `this is a bug in rezkit: ${thrown.stack}` : causeOf(thrown);
}
