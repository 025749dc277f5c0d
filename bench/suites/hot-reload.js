import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { hotReload, RezFile } from 'rezkit/runtime';
import { pingus } from '../../scripts/corpus.js';
import { median, ms, ROOT } from '../support/measure.js';
import { CLI, environment, Workspace } from '../support/workspace.js';

export const title = 'Hot reload on Pingus';

export const method = `The server runs in a process of its own, and the game in another: Node, or headless Chromium. A
save rewrites one text file with new contents, and is timed until the game's \`hotReload\` callback runs; for Chromium
that includes reporting back to the benchmark. The median of 21 saves, 300 ms apart. After each, the game must read the
new contents.`;

const SAVES = 21;
const PAUSE_MS = 300;
const SETTLE_MS = 2000;
const TARGET_MS = 75;
const RESOURCE = 'credits/pingus.credits';
const CHROMIUM_FLAGS = ['--disable-gpu', '--disable-background-networking', '--disable-component-update'];

const SERVE = [CLI, 'watch', '--serve', '--port', '0'];
const VITE = [join(ROOT, 'node_modules/vite/bin/vite.js'), '--host', '127.0.0.1'];

export default async function* () {
  const work = new Workspace();
  try {
    cpSync(pingus(), work.path('data'), { recursive: true });
    const config = `import { rezkit } from '${import.meta.resolve('rezkit/vite')}'; export default { plugins: [rezkit()] };`;
    writeFileSync(work.path('vite.config.mjs'), config);
    for (const [name, command, startGame] of [
      ['Node, `watch --serve`', SERVE, nodeGame],
      ['Chromium, `watch --serve`', SERVE, browserGame],
      ['Chromium, Vite', VITE, browserGame],
    ]) {
      const time = await withServer(work, command, (url) => measure(work, url, startGame));
      yield { name: `Save to callback: ${name}`, ours: ms(time), target: `${TARGET_MS} ms`, met: time <= TARGET_MS };
    }
  } finally {
    work.remove('.');
  }
}

async function withServer(work, command, use) {
  const server = spawn(process.execPath, command, { cwd: work.folder, env: { ...environment, NO_COLOR: '1' } });
  const exit = once(server, 'exit');
  try {
    const url = await new Promise((resolve, reject) => {
      let log = '';
      const hear = (text) => {
        log += text;
        const [found] = /http:\S+\/(?=\s)/.exec(log) ?? [];
        if (found) resolve(found);
      };
      for (const stream of [server.stdout, server.stderr]) stream.on('data', hear);
      exit.then(() => reject(new Error(`The server ended: ${log}`)));
    });
    return await use(`${url}game.rez`);
  } finally {
    server.kill();
    await exit;
  }
}

async function measure(work, url, startGame) {
  const callbacks = new EventEmitter();
  const game = await startGame(url, () => callbacks.emit('change'));
  try {
    await sleep(SETTLE_MS);
    const file = work.path(`data/${RESOURCE}`);
    const original = readFileSync(file, 'utf8');
    const times = [];
    while (times.length < SAVES) {
      const text = `${original};; ${times.length}\n`;
      const called = once(callbacks, 'change');
      const start = performance.now();
      writeFileSync(file, text);
      await called;
      times.push(performance.now() - start);
      if ((await game.read()) !== text) throw new Error('The callback ran before the new contents were there.');
      await sleep(PAUSE_MS);
    }
    return median(times);
  } finally {
    await game.close();
  }
}

async function nodeGame(url, onChange) {
  const rez = await RezFile.open(url);
  const live = hotReload(rez, url, onChange);
  await live.ready;
  return { read: async () => new TextDecoder().decode(await rez.read(RESOURCE)), close: () => live.close() };
}

async function browserGame(url, onChange) {
  const stdin = { contents: "export { hotReload, RezFile } from 'rezkit/runtime';", resolveDir: ROOT };
  const { outputFiles } = await build({ stdin, bundle: true, globalName: 'rezkit', write: false });
  const programs = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const browser = await chromium.launch({ executablePath: programs.find(existsSync), args: CHROMIUM_FLAGS });
  const home = createServer((_, response) => response.end('<!doctype html>'));
  await once(home.listen(0, '127.0.0.1').unref(), 'listening');

  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${home.address().port}/`);
  await page.addScriptTag({ content: outputFiles[0].text });
  await page.exposeFunction('report', onChange);
  await page.evaluate(async (archive) => {
    window.rez = await rezkit.RezFile.open(archive);
    await rezkit.hotReload(rez, archive, () => report()).ready;
  }, url);
  return {
    read: () => page.evaluate(async (name) => new TextDecoder().decode(await rez.read(name)), RESOURCE),
    close: () => Promise.all([browser.close(), home.close()]),
  };
}
