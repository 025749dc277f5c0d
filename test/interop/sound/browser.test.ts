import { fileURLToPath } from 'node:url';
import { build as bundle } from 'esbuild';
import { chromium } from 'playwright-core';
import { expect, test } from 'vitest';
import { build, floatWav, largestDifference, tone } from '../../plugins/sound/support.js';
import { fixture } from '../../runtime/sound/support.js';
import { findProgram, lacks } from '../support.js';

/** Runs in the page: plays a resource through Web Audio, with its loop. */
async function play({ bytes, frames }) {
  const sound = new rezkit.Sound(Uint8Array.from(bytes), { mp3: rezkit.DecompressMP3 });
  const context = new OfflineAudioContext(sound.channels, frames, 44100);
  const source = new AudioBufferSourceNode(context, { buffer: sound.toAudioBuffer(context), loop: true });
  source.loopStart = sound.loop.start / sound.rate;
  source.loopEnd = sound.loop.end / sound.rate;
  source.connect(context.destination);
  source.start();
  return [...(await context.startRendering()).getChannelData(0)];
}

test.skipIf(lacks('chromium'))('Chromium plays and loops sounds, MP3 too, and fetches nothing', async () => {
  const { outputFiles } = await bundle({
    stdin: {
      contents: "export * from './index.js'; export * from './mp3/index.js'",
      resolveDir: fileURLToPath(new URL('../../../src/runtime/sound', import.meta.url)),
    },
    ...{ bundle: true, minify: true, write: false, globalName: 'rezkit', loader: { '.wasm': 'dataurl' } },
  });
  const browser = await chromium.launch({ executablePath: findProgram('chromium') });
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ content: `fetch = XMLHttpRequest = undefined; ${outputFiles[0].text}` });
    const frames = 20000;
    const { resource, sound } = await build(fixture('brick.mp3'), { loop: { start: 441, end: 4410 } });
    const expected = [new Float32Array(frames), new Float32Array(frames)];
    sound.reader({ loop: true }).read(expected);
    expect(largestDifference(await page.evaluate(play, { bytes: [...resource], frames }), expected[0])).toBeLessThan(
      1e-6,
    );

    const slow = await build(floatWav([tone(20, 2000, 2000)], 2000), { loop: true });
    const played = await page.evaluate(play, { bytes: [...slow.resource], frames });
    expect(largestDifference(played, tone(20, frames))).toBeLessThan(0.03);
  } finally {
    await browser.close();
  }
});
