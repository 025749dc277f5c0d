// Builds dist/. The runtime stays one module per file, so that a game's bundler can drop what it does not use.
import { existsSync, readdirSync } from 'node:fs';
import { build } from 'esbuild';

const sources = (folder) =>
  existsSync(folder)
    ? readdirSync(folder, { recursive: true })
        .filter((file) => /(?<!\.d)\.ts$/.test(file))
        .map((file) => `${folder}/${file}`)
    : [];
const common = { outbase: 'src', outdir: 'dist', format: 'esm', target: 'es2022' };

await build({
  ...common,
  entryPoints: ['formats', 'runtime', 'node', 'plugins'].flatMap((folder) => sources(`src/${folder}`)),
});
const worklet = 'src/runtime/song/worklet.ts';
if (existsSync(worklet)) await build({ ...common, entryPoints: [worklet], bundle: true, minify: true });
