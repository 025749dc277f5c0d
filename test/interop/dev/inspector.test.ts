import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { makeArchive } from '../../support/archive.js';
import { eventually, serve, serveWithVite } from '../../support/dev-servers.js';
import { manifest, Project, plugin } from '../../support/project.js';
import { lacks } from '../support.js';
import { loudness, pixelsOf, visit } from './browser.js';
import { MENU_FONT, PAINT, repaintFont, sampleProject } from './sample.js';

const PLAIN = { 'pipeline.yaml': manifest(), 'assets/a.txt': 'first' };
const fixture = (name) => readFileSync(new URL(`../../fixtures/makerez/${name}`, import.meta.url));

async function inspect(project, startServer = serve) {
  const server = await startServer(project);
  const page = await visit(server.inspector);
  await page.locator('#details h2').waitFor();
  return { page, server };
}

/** By keyboard alone. */
async function choose(page, search) {
  await page.locator('#table').focus();
  await page.keyboard.press('/');
  await page.keyboard.type(search);
  await page.keyboard.press('Enter');
  await page.locator('.preview > *').first().waitFor();
}

async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([fileName, base64]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], fileName));
      return transfer;
    },
    [name, Buffer.from(bytes).toString('base64')],
  );
  await page.dispatchEvent('body', 'drop', { dataTransfer });
}

const shows = (page, selector) => eventually(() => page.locator(selector).first().textContent());

describe.skipIf(lacks('chromium'))('the inspector', () => {
  test.each([
    ['rezkit watch --serve', serve],
    ['Vite', (project) => serveWithVite(project, { base: '/play/' })],
  ])('under %s previews a font, follows its edits and errors, and plays', async (_, startServer) => {
    const project = sampleProject();
    const { page } = await inspect(project, startServer);
    await choose(page, 'menu');
    await page.keyboard.press('Enter');
    await page.keyboard.press('ControlOrMeta+a');
    await page.keyboard.type('Hi ☃');
    await shows(page, '.preview .note').toContain('lacks ☃');
    const canvas = page.locator('.stage canvas');
    const { width } = await canvas.boundingBox();
    await page.keyboard.press('Tab');
    await page.keyboard.press('ArrowRight');
    expect((await canvas.boundingBox()).width).toBeGreaterThan(width);

    const good = project.bytes(MENU_FONT);
    project.write({ [MENU_FONT]: 'no picture' });
    await shows(page, '#problems').toMatch(/1 error.*menu\.png/s);
    project.write({ [MENU_FONT]: good });
    expect(await pixelsOf(canvas, PAINT)).toBe(0);
    repaintFont(project);
    await eventually(() => pixelsOf(canvas, PAINT)).toBeGreaterThan(20);
    expect(await page.inputValue('textarea')).toBe('Hi ☃');
    await shows(page, '#problems').toBe('');

    for (const [search, node] of [
      ['lose', 'AudioBufferSourceNode'],
      ['song', 'AudioWorkletNode'],
    ]) {
      await choose(page, search);
      await page.getByRole('button', { name: 'Play' }).click();
      await eventually(() => loudness(page, node)).toBeGreaterThan(0.01);
    }
    expect(page.loads).toBe(1);
  });

  test('keeps hostile names, contents and errors as text', async () => {
    const markup = '<img src=x class=injected onerror="window.injected=1"><script>window.injected=1</script>';
    const project = new Project({
      'pipeline.yaml': manifest([`{ src: a, name: '${markup}', type: '<b class=injected>' }`]),
      'assets/a': markup,
      'p.mjs': plugin('p', `transform() { throw new Error(${JSON.stringify(markup)}); }`),
    });
    const { page } = await inspect(project);
    await page.hover('#treemap canvas');
    for (const place of ['#details h2', '#table bdi', '.preview pre']) await shows(page, place).toBe(markup);
    await eventually(() => page.hover('#treemap canvas').then(() => page.textContent('.tip'))).toContain(markup);
    project.write({ 'pipeline.yaml': manifest(['{ src: a, use: p }'], { top: 'plugins: [./p.mjs]' }) });
    await shows(page, '#problems').toContain(markup);

    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="top.injected=1"/>';
    await drop(page, markup, makeArchive([{ name: 'a.svg', data: svg }]));
    await shows(page, '.preview .note').toBe('9 × 9 pixels');
    await shows(page, 'option:checked').toBe(markup);
    expect([await page.locator('.injected').count(), await page.evaluate('window.injected')]).toEqual([0, undefined]);
  });

  test("opens dropped archives, MakeRez's too, and says what is wrong with a bad one", async () => {
    const { page } = await inspect(new Project(PLAIN));
    await drop(page, 'font.rez', fixture('expected/font.rez'));
    await shows(page, 'option:checked').toBe('font.rez');
    await choose(page, '.fnt');
    await shows(page, '.preview .note').toContain('glyphs');
    await choose(page, '.pal');
    await page.keyboard.press('Enter');
    await page.keyboard.press('ArrowDown');
    await shows(page, '.preview .note').toContain('Colour 16: #');
    await page.getByRole('button', { name: 'Hex' }).click();
    await shows(page, '.hex').toMatch(/^00000000 {2}\w\w \w\w/);

    const formats = ['bmp', 'gif', 'lbm', 'pcx', 'png', 'tga'];
    await drop(page, 'art.rez', makeArchive(formats.map((name) => ({ name, data: fixture(`font.${name}`) }))));
    await shows(page, 'option:checked').toBe('art.rez');
    const sizes = new Set();
    for (const name of formats) {
      await choose(page, name);
      sizes.add(await page.textContent('.preview .note'));
    }
    expect([...sizes]).toEqual([expect.stringMatching(/^\d+ × \d+ pixels$/)]);

    const damaged = makeArchive([{ name: 'a', data: 'some text' }]);
    damaged[damaged.length - 6] ^= 1;
    await drop(page, 'damaged.rez', damaged);
    await shows(page, '.failure').toContain('damaged');
    await drop(page, 'letter.txt', Buffer.from('Dear Sir or Madam, this is no archive.'));
    await shows(page, '#problems').toContain('letter.txt This is not a RezFile');
    await page.selectOption('#archives', 'out/game.rez');
    await shows(page, '.preview pre').toBe('first');
  });

  test('sorts, searches and moves through 20,000 entries with few elements', async () => {
    const { page } = await inspect(new Project(PLAIN));
    const resources = Array.from({ length: 20_000 }, (_, at) => ({ name: `set${at % 40}/item${at}`, data: `${at}` }));
    await drop(page, 'many.rez', makeArchive(resources));
    await shows(page, '#matches').toContain('20,000 resources');
    await page.getByRole('button', { name: 'Name' }).press('Enter');
    await shows(page, '#table bdi').toBe('set0/item0');
    await page.locator('#table').press('End');
    await page.keyboard.press('ArrowUp');
    await shows(page, '[aria-selected=true] bdi').toBe('set39/item19959');
    await shows(page, '.preview pre').toBe('19959');
    expect(await page.locator('*').count()).toBeLessThan(600);
    await choose(page, 'set7/ item1');
    await shows(page, '#matches').toContain('277 resources');
    await page.keyboard.press('Escape');
    await shows(page, '#matches').toContain('20,000 resources');
    const before = await page.textContent('#details h2');
    const clickTile = () => page.click('#treemap canvas', { position: { x: 20, y: 40 } });
    await eventually(() => clickTile().then(() => page.textContent('#details h2'))).not.toBe(before);
  });

  test('finds a restarted server, and what changed meanwhile', async () => {
    const project = new Project(PLAIN);
    const { page, server } = await inspect(project);
    await server.stop();
    await shows(page, '#status').toBe('Reconnecting');
    project.write({ 'assets/a.txt': 'second' });
    await serve(project, { port: server.port });
    await shows(page, '.preview pre').toBe('second');
    await shows(page, '#status').toBe('Live');
  });
});
