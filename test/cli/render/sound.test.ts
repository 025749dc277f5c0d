import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { renderSound } from '../../../src/cli/render/sound.js';
import { build, floatWav, largestDifference, samplesOf, tone } from '../../plugins/sound/support.js';

test.each(['bounce', 'brick', 'lose', 'win'])("the sample's %s.wav comes back byte for byte", async (name) => {
  const file = readFileSync(new URL(`../../../assets/sounds/${name}.wav`, import.meta.url));
  const { resource } = await build(file);
  await expect(renderSound(file)).rejects.toThrow('build it with "use: sound"');
  expect(file.equals(await renderSound(resource))).toBe(true);
});

test('seconds cuts a sound short, and repeats its loop', async () => {
  const file = floatWav([[1, 2, 3, 4].map((sample) => sample / 32768)], 10);
  const render = async (loop, seconds) => [
    ...samplesOf(await renderSound((await build(file, { loop })).resource, { seconds })),
  ];
  expect(await render(false, 0.2)).toEqual([1, 2]);
  expect(await render(false, 9)).toEqual([1, 2, 3, 4]);
  expect(await render({ start: 1, end: 3 })).toEqual([1, 2, 3, 4]);
  expect(await render({ start: 1, end: 3 }, 0.7)).toEqual([1, 2, 3, 2, 3, 2, 3]);
  await expect(render(true, 1e9)).rejects.toMatchObject({ code: 'limit-exceeded' });
  await expect(render(true, NaN)).rejects.toMatchObject({ code: 'invalid-argument' });
});

test('rate resamples, and seconds then cuts the same samples', async () => {
  const { resource } = await build(floatWav([tone(440, 4410), tone(500, 4410)]));
  const wav = await renderSound(resource, { rate: 8000 });
  const whole = samplesOf(wav);
  expect([Buffer.from(wav).readUInt32LE(24), wav[22], whole.length]).toEqual([8000, 2, 1600]);
  expect(Math.abs(whole[801] - tone(500, 800, 8000, 16384)[400])).toBeLessThan(1);
  const start = samplesOf(await renderSound(resource, { rate: 8000, seconds: 0.05 }));
  expect(largestDifference(start, whole.subarray(0, 800))).toBe(0);
});
