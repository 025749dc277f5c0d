import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Plugin, ResolvedConfig } from 'vite';
import { build } from '../../api.js';
import type { BuildOptions } from '../../pipeline/options.js';
import { BuildError, formatProblem } from '../../pipeline/problem.js';
import { sitePaths } from '../server/outputs.js';

/** The half of the plugin for `vite build`. */
export function bundlePlugin(optionsFor: (config: ResolvedConfig) => BuildOptions & { manifest: string }): Plugin {
  let config: ResolvedConfig;
  let archives = new Map<string, string>();
  return {
    name: 'rezkit:build',
    apply: 'build',
    configResolved(resolved): void {
      config = resolved;
    },

    // This early, because the game may import the id files.
    async buildStart(): Promise<void> {
      const options = optionsFor(config);
      try {
        const result = await build(options);
        for (const warning of result.warnings) this.warn(formatProblem(warning));
        const files = result.archives.map(({ path }) => path);
        archives = sitePaths(files, options.manifest, config.publicDir);
      } catch (error) {
        // A stack trace would only bury the message.
        if (error instanceof BuildError) error.stack = error.message;
        throw error;
      }
    },

    async generateBundle(_, bundle): Promise<void> {
      if (this.environment.config.consumer === 'server') return;
      const imported = Object.values(bundle)
        .flatMap((output) => (output.type === 'asset' ? output.originalFileNames : []))
        .map((name) => resolve(config.root, name));
      for (const [fileName, file] of archives) {
        // One that the game imports with `?url` is there already, under a hashed name.
        if (!imported.includes(file)) this.emitFile({ type: 'asset', fileName, source: await readFile(file) });
      }
    },
  };
}
