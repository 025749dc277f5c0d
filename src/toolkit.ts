import { fileURLToPath } from 'node:url';
import { builtins } from './builtins.js';
import { librariesOf, readPackageJson } from './pipeline/cache/libraries.js';
import { sha256 } from './pipeline/hash.js';
import type { Toolkit } from './pipeline/toolkit.js';

/** A hash of rezkit's source, which scripts/build.js puts in. It tells apart two checkouts of one version. */
declare const SOURCE_HASH: string;

/** Once built, this module and the worker lie in dist/builder. */
export const packageRoot: URL = new URL('../..', import.meta.url);

const folder = fileURLToPath(packageRoot);
const packageJson = readPackageJson(folder);

export const packageVersion: string = packageJson.version;

let fullVersion: string | undefined;

export const toolkit: Toolkit = {
  /** Worked out once, because a process keeps the libraries that it has loaded even if they are upgraded. */
  get version(): string {
    fullVersion ??= `${packageVersion}+${sha256([SOURCE_HASH, ...librariesOf(folder, packageJson)].join(' '))}`;
    return fullVersion;
  },
  builtins,
  worker: new URL('worker.js', import.meta.url),
};
