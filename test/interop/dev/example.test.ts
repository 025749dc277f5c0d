import { describe, expect, test } from 'vitest';
import { buildWithVite, eventually, serve, serveStatic, serveWithVite } from '../../support/dev-servers.js';
import { lacks } from '../support.js';
import { loudness, newProfile, pixelsOf, visit } from './browser.js';
import { PAINT, repaintFont, sampleProject } from './sample.js';

const GREEN_BRICK = [0x52, 0xdd, 0x9b];
const RED_BRICK = [0xff, 0x52, 0x77];

async function underOwnServer(project) {
  const archive = `${(await serve(project)).url}rezfiles/game.rez`;
  return serveWithVite(project, { plugins: [], define: { 'import.meta.env.VITE_ARCHIVE': JSON.stringify(archive) } });
}

async function start(url, profile) {
  const page = await visit(url, profile);
  await eventually(() => pixelsOf(page.locator('canvas'), RED_BRICK)).toBeGreaterThan(500);
  return page;
}

async function expectSound(page) {
  await page.keyboard.down('Space');
  for (const node of ['AudioWorkletNode', 'AudioBufferSourceNode'])
    await eventually(() => loudness(page, node)).toBeGreaterThan(0.01);
}

/** Runs in the page. */
function recordArenaLog() {
  window.events = new Set();
  new MutationObserver((records) => {
    for (const { target, addedNodes } of records)
      if (target.id === 'log') for (const line of addedNodes) window.events.add(line.firstChild.textContent);
  }).observe(document, { childList: true, subtree: true });
}

describe.skipIf(lacks('chromium'))('the example game', () => {
  test.each([
    ['rezkit watch --serve', underOwnServer],
    ['Vite', (project) => serveWithVite(project, { base: '/play/' })],
  ])("under %s shows an edit of a font's PNG or a level without a page reload, and sounds", async (_, startServer) => {
    const project = sampleProject();
    const page = await start((await startServer(project)).url);
    const canvas = page.locator('canvas');
    expect(await pixelsOf(canvas, PAINT)).toBe(0);
    repaintFont(project);
    await eventually(() => pixelsOf(canvas, PAINT)).toBeGreaterThan(100);

    expect(await pixelsOf(canvas, GREEN_BRICK)).toBeLessThan(2000);
    const lawn = Array.from({ length: 144 }, (_, at) => (at < 60 ? 4 : 0));
    project.write({
      'assets/levels/1.tmx': project.text('assets/levels/1.tmx').replace(/(?<="csv">)[^<]+/, lawn.join()),
    });
    await eventually(() => pixelsOf(canvas, GREEN_BRICK)).toBeGreaterThan(5000);
    await expectSound(page);
    expect(page.loads).toBe(1);
  });

  test('built for production, runs from a folder of a static server, and loads, moves and purges blocks', async () => {
    const project = sampleProject();
    await buildWithVite(project, { base: './' });
    const { url, requests } = await serveStatic(project.folder);
    const profile = await newProfile();
    await profile.addInitScript(recordArenaLog);
    const page = await start(`${url}dist/`, profile);
    await expectSound(page);
    // In the corner, the paddle soon misses. The sound of that needs most of the arena.
    await page.keyboard.down('ArrowLeft');
    await eventually(() => page.evaluate('[...events]')).toEqual(expect.arrayContaining(['loaded', 'moved', 'purged']));
    expect(requests.filter((line) => /^HEAD|status/.test(line))).toEqual([]);
  });
});
