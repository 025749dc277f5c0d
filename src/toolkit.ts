import { readFileSync } from 'node:fs';
import { builtins } from './builtins.js';
import type { Toolkit } from './pipeline/toolkit.js';

/** A hash of rezkit's source, which scripts/build.js puts in. It tells apart two checkouts of one version. */
declare const SOURCE_HASH: string;

/** Once built, this module and the worker lie in dist/builder. */
export const packageRoot: URL = new URL('../..', import.meta.url);

export const packageVersion: string = JSON.parse(readFileSync(new URL('package.json', packageRoot), 'utf8')).version;

export const toolkit: Toolkit = {
  version: `${packageVersion}+${SOURCE_HASH}`,
  builtins,
  worker: new URL('worker.js', import.meta.url),
};
