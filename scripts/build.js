// Builds dist/. Run it from the project's root.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';
import * as rolldown from 'rolldown';
import { shrinkSongPlayer } from './shrink-song-player.js';

const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

// Only the neutral platform leaves `process.env.NODE_ENV` for a game's bundler to fill in.
const common = {
  format: 'esm',
  target: 'es2022',
  platform: 'neutral',
  loader: { '.wasm': 'dataurl' },
  logLevel: 'warning',
};
const forBrowser = { ...common, bundle: true, minify: true, platform: 'browser' };

/**
 * What is kept in one chunk. Each chunk takes half a millisecond to find, and calls from one to another go through
 * getters, which inner loops cannot afford.
 */
const CHUNKS = {
  base: /src.(formats.(archive|archive-names|bytes|checksum|error)|pipeline.(hash|problem|sizes|suggest|disk.(facts|staged-file))|cli.(command|exit|terminal))\.ts$/,
  codecs: /src.(plugins.(lz|deflate|lzss|rle)\b|runtime.decompress)/,
  sequencer: /src.runtime.song.sequencer\.ts$/,
};

/** Properties that never leave the memory manager. A game's bundler cannot know that, and so cannot shorten them. */
const MEMORY_INNER_NAMES =
  'span below above older newer owner view largest low high block oldest offer withdraw loosened freeSize compactionIsCheap';

function shortening(list) {
  const names = list.split(' ');
  const mangleCache = Object.fromEntries(names.map((name, index) => [name, (10 + index).toString(36)]));
  return { mangleProps: new RegExp(`^(${names.join('|')})$`), mangleCache };
}

function sourcesIn(folder) {
  const files = readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file.replaceAll('\\', '/')}`);
  return files.filter((file) => /(?<!\.d|\.as)\.ts$/.test(file)).sort();
}

/** One module per file, so that a game's bundler can drop what it does not use. */
async function buildRuntime() {
  const entryPoints = ['src/formats', 'src/runtime', 'src/node'].flatMap(sourcesIn);
  const modules = { ...common, outbase: 'src', outdir: 'dist' };
  await build({ ...modules, entryPoints });
  await build({ ...modules, ...shortening(MEMORY_INNER_NAMES), entryPoints: sourcesIn('src/runtime/memory') });
  // The MP3 decoder's WebAssembly goes into its module, so that games have nothing to fetch.
  const mp3 = 'runtime/sound/mp3';
  await build({ ...common, bundle: true, entryPoints: [`src/${mp3}/minimp3-binary.ts`], outdir: `dist/${mp3}` });
  cpSync('node_modules/minimp3-wasm/LICENSE', `dist/${mp3}/LICENSE.minimp3-wasm`);
  await shrinkSongPlayer();
}

/**
 * Chunks that load when needed, because Node spends longer on finding modules than on running them.
 * For the same reason the libraries of many small files that every build needs are bundled in.
 * Unlike esbuild, Rolldown leaves a module's constants constant, which the compressors' inner loops need.
 */
async function buildBuilder() {
  const hash = createHash('sha256');
  for (const file of sourcesIn('src')) hash.update(file).update(readFileSync(file, 'utf8').replaceAll('\r\n', '\n'));
  // yaml's build for Node is CommonJS, from which nothing can be shaken out.
  const alias = {
    yaml: resolve('node_modules/yaml/browser/index.js'),
    picomatch: resolve('node_modules/picomatch/posix.js'),
  };
  const define = { SOURCE_HASH: JSON.stringify(hash.digest('hex').slice(0, 16)) };
  // Users get all of valibot as `v`. The builder takes only what it uses.
  const external = (id, importer) =>
    id === 'valibot' ? /src.index\.ts$/.test(importer) : id in dependencies || id in peerDependencies;
  const bundle = (input, format, extension) =>
    rolldown.build({
      input,
      external,
      platform: 'node',
      resolve: { alias },
      transform: { define },
      optimization: { inlineConst: { mode: 'all', pass: 3 } },
      plugins: [{ name: 'inline-wasm', load: inlineWasm }],
      output: {
        dir: 'dist/builder',
        format,
        entryFileNames: `[name].${extension}`,
        chunkFileNames: `[name]-[hash].${extension}`,
        comments: { jsdoc: false },
        externalLiveBindings: false,
        codeSplitting: { groups: Object.entries(CHUNKS).map(([name, test]) => ({ name, test })) },
      },
    });
  await bundle(['src/index.ts', 'src/dev/vite.ts', 'src/pipeline/loader/hooks.ts'], 'esm', 'js');
  // What starts a process or a thread is CommonJS, which spares it the start of Node's module loader.
  await bundle([...sourcesIn('src/bin'), 'src/worker.ts'], 'cjs', 'cjs');
  for (const name of [...Object.keys(alias), 'valibot']) {
    const licence = readdirSync(`node_modules/${name}`).find((file) => file.startsWith('LICENSE'));
    cpSync(`node_modules/${name}/${licence}`, `dist/builder/LICENSE.${name}`);
  }
  for (const file of readdirSync('src/bin')) chmodSync(`dist/builder/${file.replace(/ts$/, 'cjs')}`, 0o755);
}

function inlineWasm(id) {
  const [path] = /.*\.wasm(?=\?)/.exec(id) ?? [];
  return (
    path && { code: `export default 'data:application/wasm;base64,${readFileSync(path, 'base64')}';`, moduleType: 'js' }
  );
}

async function buildInspector() {
  await build({ ...forBrowser, entryPoints: ['src/dev/inspector/main.ts'], splitting: true, outdir: 'dist/inspector' });
  cpSync('src/dev/inspector/static', 'dist/inspector', { recursive: true });
}

/** The JSON Schema and the benchmarks need modules that the package does not offer. */
async function buildInternals() {
  const entryPoints = [...sourcesIn('src/plugins'), ...sourcesIn('src/pipeline'), 'src/builtins.ts'];
  await build({ ...common, entryPoints, outbase: 'src', outdir: 'dist' });
  const { manifestJsonSchema } = await import('./json-schema.js');
  writeFileSync('dist/schema.json', `${JSON.stringify(await manifestJsonSchema(), null, 2)}\n`);
}

rmSync('dist', { recursive: true, force: true });
await Promise.all([buildRuntime().then(buildInternals), buildBuilder(), buildInspector()]);
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly', '--noCheck'], {
  stdio: 'inherit',
});
