import type { BuildOptions } from '../pipeline/options.js';
import { type FlagValues, numberFlag } from './command.js';

const MAX_THREADS = 256;

/** What `build` and `watch` have in common. */
export const BUILD_FLAGS = {
  'no-cache': { help: 'Build everything anew; neither read nor write any cache' },
  frozen: { help: 'Fail rather than change pipeline.lock' },
  threads: { value: 'N', help: 'Use at most this many cores' },
} as const;

export function buildOptions(manifest: string | undefined, flags: FlagValues<typeof BUILD_FLAGS>): BuildOptions {
  return {
    manifest,
    cache: !flags['no-cache'],
    frozen: flags.frozen,
    threads: numberFlag('threads', flags.threads, 1, MAX_THREADS),
  };
}
