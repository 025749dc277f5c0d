// Starts Debian's browsers, for the tests and the benchmarks. Playwright cannot drive a stock Firefox; Puppeteer can.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { build } from 'esbuild';
import puppeteer from 'puppeteer-core';

export const BROWSERS = { Chromium: 'chromium', Firefox: 'firefox-esr' };

const CHROMIUM_FLAGS = [
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  // WebGL without a graphics card.
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

export function launchBrowser(name, { args = [], ...options } = {}) {
  const folders = process.env.PATH.split(delimiter);
  const executablePath = folders.map((folder) => join(folder, BROWSERS[name])).find((path) => existsSync(path));
  const common = { executablePath, protocolTimeout: 300_000, ...options };
  return name === 'Firefox'
    ? puppeteer.launch({ ...common, browser: 'firefox' })
    : puppeteer.launch({ ...common, args: [...CHROMIUM_FLAGS, ...args] });
}

/** One script for a page, from code whose imports count from the project's root. */
export async function bundleForPage(contents) {
  const stdin = { contents, resolveDir: join(import.meta.dirname, '..') };
  const { outputFiles } = await build({ stdin, bundle: true, format: 'iife', ignoreAnnotations: true, write: false });
  return outputFiles[0].text;
}
