import { cpSync, mkdirSync, readFileSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { join } from 'node:path';
import { build, createServer, preview } from 'vite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { importModule, Sequencer } from '../../../src/runtime/song/index.js';
import { Project, ROOT } from '../../support/project.js';
import { loudness, visit } from '../dev/browser.js';
import { lacks } from '../support.js';

const MODULE = readFileSync(join(ROOT, 'assets/music/theme.mod'));
const SONG = importModule(MODULE);
const HOST = '127.0.0.1';

/** A game with a copy of rezkit installed, as npm would leave it. */
function game() {
  const project = new Project({
    'index.html':
      '<script type="importmap">{ "imports": { "rezkit/runtime": "/node_modules/rezkit/dist/runtime/index.js" } }</script><script type="module" src="/main.js"></script><button>Play</button>',
    'main.js': "import { importMod, playSong } from 'rezkit/runtime'; window.rezkit = { importMod, playSong };",
    'public/song': SONG,
  });
  mkdirSync(project.path('node_modules/rezkit'), { recursive: true });
  for (const part of ['package.json', 'dist/runtime', 'dist/formats'])
    cpSync(join(ROOT, part), project.path(`node_modules/rezkit/${part}`), { recursive: true });
  return project;
}

async function serveAsIs({ folder }, headers = {}) {
  const server = createHttpServer(({ url }, response) => {
    try {
      const body = readFileSync(join(folder, { '/': 'index.html', '/song': 'public/song' }[url] ?? url));
      response.writeHead(200, { ...headers, 'content-type': url === '/' ? 'text/html' : 'text/javascript' }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, HOST, resolve));
  onTestFinished(() => void server.close());
  return `http://${HOST}:${server.address().port}/`;
}

const viteOptions = ({ folder }) => ({
  root: folder,
  configFile: false,
  logLevel: 'error',
  server: { host: HOST, port: 0 },
  preview: { host: HOST, port: 0 },
});

function urlOf(server) {
  onTestFinished(() => server.close());
  return server.resolvedUrls.local[0];
}

async function open(serve) {
  const page = await visit(await serve(game()));
  await page.waitForFunction(() => window.rezkit);
  await page.evaluate(async () => {
    window.song = new Uint8Array(await (await fetch('/song')).arrayBuffer());
  });
  return page;
}

describe.skipIf(lacks('chromium'))('playSong', () => {
  test.each([
    ['without a bundler', serveAsIs],
    [
      'on a page that forbids WebAssembly',
      (project) => serveAsIs(project, { 'content-security-policy': "script-src 'self' 'unsafe-inline'" }),
    ],
    ["under Vite's dev server", async (project) => urlOf(await (await createServer(viteOptions(project))).listen())],
    [
      'built by Vite',
      async (project) => build(viteOptions(project)).then(async () => urlOf(await preview(viteOptions(project)))),
    ],
  ])('plays after one call and a click, %s', async (_, serve) => {
    const page = await open(serve);
    await page.evaluate(async () => {
      window.rows = [];
      await rezkit.playSong(song, { onRow: (order, row) => rows.push(`${order}.${row}`) });
    });
    await page.click('button');
    await page.waitForFunction(() => rows.length > 3 && loudest.AudioWorkletNode > 0.1);
    expect(await page.evaluate(() => rows.slice(0, 3))).toEqual(['0.0', '0.1', '0.2']);
    expect(await loudness(page, 'AudioWorkletNode')).toBeLessThan(1);
  });

  test('gives the samples that a Sequencer gives, after the same commands', async () => {
    const page = await open(serveAsIs);
    const heard = await page.evaluate(
      async (module) => {
        const context = new OfflineAudioContext(2, 8000, 48000);
        const player = await rezkit.playSong(new Uint8Array(module), {
          context,
          importers: [rezkit.importMod],
          volume: 100,
        });
        await Promise.all([
          player.seek(3),
          player.muteChannel(2),
          player.set({ masterPitch: 90 }),
          player.jumpToOrder(1, 4),
        ]);
        const { duration, order, row, isPlaying } = player;
        return { duration, order, row, isPlaying, left: [...(await context.startRendering()).getChannelData(0)] };
      },
      [...MODULE],
    );
    const sequencer = new Sequencer({ sampleRate: 48000, volume: 100 });
    sequencer.play(SONG);
    sequencer.seek(3);
    sequencer.muteChannel(2);
    sequencer.masterPitch = 90;
    sequencer.jumpToOrder(1, 4);
    const left = new Float32Array(8000);
    sequencer.render(left, new Float32Array(8000));
    expect(heard).toEqual({ duration: sequencer.duration, order: 1, row: 4, isPlaying: true, left: [...left] });
  });

  test('settles while its context is still suspended, and plays once that runs', async () => {
    const page = await open(serveAsIs);
    await page.click('button');
    const states = await page.evaluate(async () => {
      const context = new AudioContext();
      await context.suspend();
      const player = await rezkit.playSong(song, { context });
      const before = [context.state, player.position];
      await new Promise((resolve) => {
        player.onRow = (_, row) => row === 1 && resolve();
        context.resume();
      });
      await player.close();
      return [...before, context.state];
    });
    expect(states).toEqual(['suspended', 0, 'running']);
  });

  test('pauses, ends, closes, and reports faults as RezErrors', async () => {
    const page = await open(serveAsIs);
    await page.click('button');
    const outcomes = await page.evaluate(async () => {
      const codeOf = (promise) =>
        promise.then(
          () => 'ok',
          (error) => error.code,
        );
      const player = await rezkit.playSong(song);
      await player.pause();
      const results = [
        player.isPaused,
        await codeOf(player.set({ volume: -1 })),
        await codeOf(player.play(song.slice(0, 99))),
      ];
      const ending = new Promise((resolve) => {
        player.onEnd = resolve;
      });
      await Promise.all([player.seek(player.duration - 0.1), player.resume(), ending]);
      results.push(player.isPlaying);
      await player.close();
      results.push(await codeOf(player.resume()), await codeOf(rezkit.playSong(new Uint8Array(9))));
      for (const workletUrl of ['/missing.js', '/node_modules/rezkit/dist/runtime/song/worklet.js'])
        results.push(await codeOf(rezkit.playSong(song, { workletUrl })));
      return results;
    });
    expect(outcomes).toEqual([
      true,
      'invalid-argument',
      'truncated',
      false,
      'invalid-state',
      'unknown-format',
      'io',
      'ok',
    ]);
  });
});
