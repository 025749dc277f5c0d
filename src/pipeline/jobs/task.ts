import type { ModuleHashes } from '../loader/module-graph.js';
import type { Mistake } from '../manifest/issues.js';
import type { Effort } from '../plugin.js';

/** A built-in plugin has no `code`. */
export interface PluginRef {
  name: string;
  code?: string;
}

export interface Step extends PluginRef {
  options: unknown;
  /** See `Manifest.typed`. */
  typed: unknown;
}

/** How to turn a source into stored bytes. Plain data: it is hashed into cache keys and sent to workers. */
export interface Recipe {
  steps: Step[];
  compressors: PluginRef[];
  effort: Effort;
}

export interface Task {
  recipe: Recipe;
  name: string;
  path: string;
  source: Uint8Array;
  sourceHash: string;
}

/** One resource as a task made it, but for its stored bytes. */
export interface Output {
  /** Absent where the rule's name applies. */
  name?: string;
  type: string;
  size: number;
  checksum: number;
  /** Absent if stored as it is. */
  signature?: string;
  packedSize: number;
  /** The SHA-256 of the stored bytes, which is their address in the cache. */
  blob: string;
}

export interface Success {
  outputs: (Output & { bytes: Uint8Array })[];
  warnings: string[];
}

export type Failure = { error: string } | { step: number; mistakes: Mistake[] };

export type Outcome = (Success | Failure) & { lateImports?: ModuleHashes };

/** How a task reaches other files. The main thread answers, and records each as an input. */
export interface TaskInputs {
  /** Resolves to the bytes, or to why there are none. */
  read(path: string): Promise<Uint8Array | string>;
  glob(pattern: string): Promise<string[]>;
}

export function usersPlugins({ steps, compressors }: Recipe): PluginRef[] {
  return [...steps, ...compressors].filter((plugin) => plugin.code !== undefined);
}
