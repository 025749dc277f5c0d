import { type Browser, chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import { findProgram } from '../support.js';

const FLAGS = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
const PATIENCE_MS = 120_000;

let launched: Promise<Browser> | undefined;

afterAll(async () => (await launched)?.close());

/** A browser profile that lasts for one test, which fails if a page throws or breaks its security policy. */
export async function newProfile(options) {
  launched ??= chromium.launch({ executablePath: findProgram('chromium'), args: FLAGS });
  const profile = await (await launched).newContext({ viewport: { width: 1280, height: 760 }, ...options });
  profile.setDefaultTimeout(PATIENCE_MS);
  const faults = [];
  profile.on('weberror', (failure) => faults.push(failure.error().message));
  profile.on('console', (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()));
  onTestFinished(async () => {
    await profile.close();
    expect(faults).toEqual([]);
  });
  await profile.addInitScript(tapAudio);
  return profile;
}

/** `page.loads` counts how often it has been loaded. */
export async function visit(url, profile) {
  const page = Object.assign(await (profile ?? (await newProfile())).newPage(), { loads: 0 });
  page.on('domcontentloaded', () => page.loads++);
  await page.goto(url);
  return page;
}

/** The highest sample that any node of a class has put out so far. */
export function loudness(page, nodeClass) {
  return page.evaluate((name) => window.loudest[name] ?? 0, nodeClass);
}

/** How many of a canvas's pixels have exactly this colour. */
export function pixelsOf(canvas, color) {
  return canvas.evaluate((element, [red, green, blue]) => {
    const { data } = element.getContext('2d').getImageData(0, 0, element.width, element.height);
    return data.filter((_, at) => at % 4 === 0 && data[at] === red && data[at + 1] === green && data[at + 2] === blue)
      .length;
  }, color);
}

/** Runs in the page. Listens in on every audio node that gets connected. */
function tapAudio() {
  window.loudest = {};
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (...args) {
    const analyser = connect.call(this, new AnalyserNode(this.context, { fftSize: 32_768 }));
    const samples = new Float32Array(analyser.fftSize);
    const name = this instanceof AudioWorkletNode ? 'AudioWorkletNode' : this.constructor.name;
    setInterval(() => {
      analyser.getFloatTimeDomainData(samples);
      window.loudest[name] = samples.reduce((most, sample) => Math.max(most, sample), window.loudest[name] ?? 0);
    }, 100);
    return connect.apply(this, args);
  };
}
