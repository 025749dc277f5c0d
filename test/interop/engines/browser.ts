import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { PNG } from 'pngjs';
import { afterAll, expect, onTestFinished } from 'vitest';
import { launchBrowser } from '../../../scripts/browsers.js';

const browsers = new Map();
const displays = [];

afterAll(async () => {
  for (const browser of browsers.values()) await (await browser).close();
  for (const display of displays) display.kill();
});

/** Firefox has WebGL only on an X display, even when it is headless. */
async function launch(name) {
  if (name === 'Chromium') return launchBrowser(name);
  const display = spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp'], { stdio: ['ignore', 'pipe', 'ignore'] });
  displays.push(display);
  const [number] = await once(display.stdout, 'data');
  const env = { ...process.env, DISPLAY: `:${number}`.trim() };
  return launchBrowser(name, { env, extraPrefsFirefox: { 'webgl.force-enabled': true } });
}

/** A page that lasts for one test, which fails if the page throws or logs an error. */
export async function visit(url, browser = 'Chromium') {
  if (!browsers.has(browser)) browsers.set(browser, launch(browser));
  const page = await (await browsers.get(browser)).newPage();
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.stack ?? `${error}`));
  page.on('console', (message) => {
    const text = message.text();
    if (message.type() === 'error' || /PixiJS Warning|worklet/.test(text)) faults.push(text);
  });
  onTestFinished(async () => {
    if (!page.isClosed()) await page.close();
    expect(faults).toEqual([]);
  });
  await page.setViewport({ width: 1000, height: 640 });
  await page.evaluateOnNewDocument(keepCount);
  await page.goto(url);
  return page;
}

/** Runs in the page: `alive` has the GPU's textures and the object URLs, and `worklets` counts song players. */
function keepCount() {
  window.alive = { textures: new Set(), urls: new Set() };
  const track = (owner, create, free, set) => {
    const [make, drop] = [owner[create], owner[free]];
    owner[create] = function (...args) {
      const made = make.apply(this, args);
      set.add(made);
      return made;
    };
    owner[free] = function (made) {
      set.delete(made);
      return drop.call(this, made);
    };
  };
  for (const { prototype } of [WebGLRenderingContext, WebGL2RenderingContext])
    track(prototype, 'createTexture', 'deleteTexture', alive.textures);
  track(URL, 'createObjectURL', 'revokeObjectURL', alive.urls);
  window.worklets = 0;
  window.AudioWorkletNode = class extends AudioWorkletNode {
    constructor(...args) {
      super(...args);
      window.worklets++;
    }
  };
}

/** What the page shows. `count` gives how many pixels are near a colour. */
export async function look(page) {
  const { data, width } = PNG.sync.read(Buffer.from(await page.screenshot()));
  const at = (x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];
  const count = (color, tolerance = 2) => {
    let found = 0;
    for (let pixel = 0; pixel < data.length; pixel += 4)
      if (color.every((level, channel) => Math.abs(data[pixel + channel] - level) <= tolerance)) found++;
    return found;
  };
  return { at, count };
}

export function solid(width, height, color) {
  const png = new PNG({ width, height });
  for (let at = 0; at < png.data.length; at += 4) png.data.set([...color, 255], at);
  return PNG.sync.write(png);
}
