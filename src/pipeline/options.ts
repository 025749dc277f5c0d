import { resolve } from 'node:path';
import { examine } from './disk/facts.js';
import { DEFAULT_MANIFEST } from './names.js';
import type { Progress } from './result.js';

export interface BuildOptions {
  /** A manifest, its folder, or a MakeRez script. Default: `pipeline.yaml` in the working folder. */
  manifest?: string;
  /** False builds everything anew, and neither reads nor writes any cache. */
  cache?: boolean;
  /** Fail rather than change `pipeline.lock`. */
  frozen?: boolean;
  /** The most cores to use. Default: all. */
  threads?: number;
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

export function manifestPathOf({ manifest = '.' }: BuildOptions): string {
  if (examine(manifest).kind !== 'folder') return resolve(manifest);
  const standard = resolve(manifest, DEFAULT_MANIFEST);
  const shorter = standard.replace(/yaml$/, 'yml');
  return examine(standard).kind === 'missing' && examine(shorter).kind === 'file' ? shorter : standard;
}
