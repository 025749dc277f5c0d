import { posix } from 'node:path';
import { RezError } from '../../formats/error.js';
import { withSlashes } from '../disk/paths.js';
import type { AssetPlugin, PluginContext, PluginOutput, PluginResult } from '../plugin.js';
import type { Task, TaskInputs } from './task.js';

export interface Resource {
  data: Uint8Array;
  name?: string;
  type: string;
}

interface Surroundings {
  task: Task;
  inputs: TaskInputs;
  warnings: string[];
}

/** Runs one plugin of a chain on each resource that the plugins before it made. */
export async function applyStep(
  plugin: AssetPlugin,
  options: unknown,
  resources: Resource[],
  surroundings: Surroundings,
): Promise<Resource[]> {
  const results: Resource[][] = [];
  for (const { data, name } of resources) {
    const result = await plugin.transform(data, options, contextFor(plugin, name, surroundings));
    results.push(outputsOf(result).map((output) => resourceOf(output, name, plugin.name)));
  }
  const made = results.flat();
  if (made.filter(({ name }) => name === undefined).length > 1) {
    throw new RezError('invalid-argument', 'of several outputs, all but one need a name');
  }
  return made;
}

function contextFor(
  plugin: AssetPlugin,
  name: string | undefined,
  { task, inputs, warnings }: Surroundings,
): PluginContext {
  const read = async (path: string): Promise<Uint8Array> => {
    const bytes = await inputs.read(path);
    if (typeof bytes === 'string') throw new RezError('not-found', `cannot read ${path}: ${bytes}`);
    return bytes;
  };
  return {
    name: name ?? task.name,
    path: task.path,
    read: async (path) => read(posix.normalize(withSlashes(path))),
    readSibling: async (path) => read(posix.join(posix.dirname(task.path), withSlashes(path))),
    glob: async (pattern) => inputs.glob(withSlashes(pattern)),
    warn: (message) => void warnings.push(`${plugin.name}: ${message}`),
  };
}

function outputsOf(result: PluginResult): PluginOutput[] {
  if (Array.isArray(result)) return result;
  return [typeof result === 'string' || result instanceof Uint8Array ? { data: result } : result];
}

function resourceOf(output: PluginOutput | undefined, inheritedName: string | undefined, pluginName: string): Resource {
  const { data, name = inheritedName, type = pluginName } = output ?? {};
  if (typeof data !== 'string' && !(data instanceof Uint8Array)) {
    throw new RezError(
      'invalid-argument',
      'transform must return a Uint8Array, a string, { data, name } or a list of those objects',
    );
  }
  if ([name ?? type, type].some((text) => typeof text !== 'string' || !/^[^\0]+$/.test(text))) {
    throw new RezError(
      'invalid-argument',
      "an output's name and type must be text, neither empty nor with a NUL character",
    );
  }
  // A copy, as the plugin may keep its buffer and use it again.
  return { data: typeof data === 'string' ? new TextEncoder().encode(data) : new Uint8Array(data), name, type };
}
