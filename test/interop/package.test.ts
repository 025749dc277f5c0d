import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { Project, ROOT } from '../support/project.js';
import { pack, run } from './installing.js';
import { lacks } from './support.js';

const GAME = `import { build, definePlugin, readPicture, v } from 'rezkit';
import { DecompressMP3 } from 'rezkit/mp3';
import { fileSource } from 'rezkit/node';
import { Font3Bit, MemoryManagerHandle, RezFile, Sequencer, Sound, Tick } from 'rezkit/runtime';
import { ids, type ResourceName } from './rezfiles/game.js';

const rez = await RezFile.open<ResourceName>(fileSource('rezfiles/game.rez'), { memory: new MemoryManagerHandle() });
const bytes: Uint8Array = await rez.load(ids['hello.txt']);
// @ts-expect-error a misspelt name
await rez.load('helo.txt');
const built: string[] = (await build()).built;
definePlugin({
  name: 'typed',
  options: v.object({ size: v.optional(v.number(), 8) }),
  // @ts-expect-error a number has no trim
  transform: (_, { size }) => size.trim(),
});
export default [bytes, built, readPicture, DecompressMP3, Font3Bit, Sequencer, Sound, Tick];
`;

/** What a web game does with an archive must compile as it is. */
const WEB = `import { hotReload, mount, offlineSource, RezFile } from 'rezkit/runtime';
import type { ResourceName } from './rezfiles/game.js';

const rez = await RezFile.open<ResourceName>(offlineSource(new URL('game.rez', location.href)));
new Blob([await rez.read('hello.txt'), await rez.load('hello.txt'), ...(await rez.loadMany(['hello.txt', 1]))]);
new Response(rez.readSync('hello.txt'));
new FontFace('menu', await rez.read('hello.txt'));
await new AudioContext().decodeAudioData((await rez.read('hello.txt')).buffer);
await createImageBitmap(await rez.blob('hello.txt'));
for (const entry of rez.entries) await Promise.all([rez.read(entry.name), rez.loadMany(entry.references)]);
await rez.prefetch(rez.group('boot'), { signal: AbortSignal.timeout(1), onProgress: ({ loaded, total }) => loaded / total });
hotReload(rez, 'game.rez', ({ changed }) => changed.map((entry) => rez.text(entry.name)));
await mount(rez, await rez.blob(1));
export const { lives }: { lives: number } = await rez.json('hello.txt');
export const response: Response = await rez.fetch(new Request('a.png'));
export const untyped: RezFile = rez;
// @ts-expect-error a misspelt name
await rez.loadMany(['helo.txt']);
`;

/** What a build that renamed properties, or shipped a class twice, would break. */
const AS_WRITTEN = `import assert from 'node:assert';
import { existsSync, readFileSync } from 'node:fs';
import * as builder from 'rezkit';
import { fileSource } from 'rezkit/node';
import { RezError, RezFile, Sequencer } from 'rezkit/runtime';

assert.equal(builder.RezError, RezError);
await assert.rejects(async () => RezFile.open(fileSource('missing.rez')), RezError);
await assert.rejects(builder.readPicture(new Uint8Array(9)), RezError);

const rez = await RezFile.open(fileSource('check/out.rez'));
assert.equal(new TextDecoder().decode(await rez.read('caught')), 'true true');

class Mine extends Sequencer {
  constructor() {
    super();
    for (const letter of 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$') this[letter] = 0;
  }
}
const sequencer = new Mine();
await sequencer.playRez(rez, 'theme.mod');
const [left, right] = [new Float32Array(44100), new Float32Array(44100)];
sequencer.render(left, right);
assert(left.some((sample) => sample !== 0));

const built = 'node_modules/rezkit/dist/runtime/song/sequencer.js';
const [source] = JSON.parse(readFileSync(built + '.map', 'utf8')).sourcesContent;
const members = [...source.matchAll(/^  (?:override )?(?:get |set |async )?(?!if|for|constructor)([a-z]\\w*)\\(/gm)].map(([, name]) => name);
assert(members.includes('importSong'));
for (const name of members) assert(name in Sequencer.prototype, name);

for (const [, link] of readFileSync('node_modules/rezkit/README.md', 'utf8').matchAll(/\\]\\((?!https?:)([^)#]+)/g))
  assert(existsSync('node_modules/rezkit/' + link), link);
`;

const CATCHER = `import { readPicture, RezError } from 'rezkit';
import * as runtime from 'rezkit/runtime';
const caught = (promise) => promise.catch((error) => error instanceof RezError && error instanceof runtime.RezError);
export default {
  name: 'catcher',
  transform: async (_, __, context) => [await caught(context.read('none')), await caught(readPicture(new Uint8Array(9)))].join(' '),
};
`;

describe.skipIf(lacks('npm', 'git'))('installed in another folder', () => {
  test.each([
    ['from npm pack', pack],
    ['from a git URL', () => `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`],
  ])('%s, init and build work and the types resolve', async (_, specifier) => {
    const project = new Project({ 'package.json': '{ "type": "module" }', 'check.ts': GAME, 'web.ts': WEB });
    await run(project, 'npm', 'install', '--no-audit', '--no-fund', await specifier(project));
    await run(project, 'node_modules/.bin/rezkit', 'init');
    await run(project, 'node_modules/.bin/rezkit', 'build');
    expect(await run(project, 'node', 'game.mjs')).toContain('Hello');
    expect(await run(project, 'node_modules/.bin/makerez', '-h')).toContain('makerez');
    expect(JSON.parse(project.text('node_modules/rezkit/dist/schema.json')).required).toEqual(['archives']);

    project.write({
      'as-written.mjs': AS_WRITTEN,
      'check/catcher.mjs': CATCHER,
      'check/theme.mod': readFileSync(join(ROOT, 'assets/music/theme.mod')),
      'check/pipeline.yaml': `plugins: [./catcher.mjs]
archives: [{ output: out.rez, assets: [{ src: theme.mod, use: song }, { src: theme.mod, use: catcher, name: caught }] }]`,
    });
    await run(project, 'node_modules/.bin/rezkit', 'build', 'check');
    await run(project, 'node', 'as-written.mjs');

    const tsc = [join(ROOT, 'node_modules/.bin/tsc'), '--noEmit', '--strict', 'check.ts'];
    await run(
      project,
      ...tsc,
      '--module',
      'nodenext',
      '--lib',
      'es2022',
      '--types',
      'node',
      '--typeRoots',
      join(ROOT, 'node_modules/@types'),
    );
    await run(project, ...tsc, 'web.ts', '--module', 'preserve', '--lib', 'es2022,dom');
  });
});
