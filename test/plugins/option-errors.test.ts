import { expect, test } from 'vitest';
import { validate } from '../../src/pipeline/manifest/validate.js';
import font4 from '../../src/plugins/font4/index.js';
import sound from '../../src/plugins/sound/index.js';

const asTyped = (options) =>
  JSON.parse(JSON.stringify(options), (_, value) => (typeof value === 'number' ? `${value}` : value));

test.each([
  [{ markers: { height: 0 } }, '"height" must be a whole number from 1 to 4096', font4],
  [{ markers: { height: 1, x: -1.5 } }, '"x" must be a whole number from 0 to 65535', font4],
  [{ count: 0 }, '"count" must be a whole number from 1 to 65535', font4],
  [{ spacing: 1.5 }, '"spacing" must be a whole number from -255 to 255', font4],
  [{ first: -1 }, '"first" must be a whole number from 0 to 1114111', font4],
  [{ size: 0 }, '"size" must be a number of pixels from 1 to 1024', font4],
  [{ size: '12pt' }, '"size" must be a number of pixels from 1 to 1024', font4],
  [{ palette: [] }, '"palette" must be a list of colours', font4],
  [{ ranges: 'z-a' }, 'Write a range such as', font4],
  [{ loop: { start: -1 } }, '"start" must be a whole number of frames', sound],
  [{ loop: { end: 0.5 } }, '"end" must be a whole number of frames', sound],
  [{ encoding: 'aac' }, "Leave it out to keep the source's", sound],
])('%j is refused in plain words', async (options, message, plugin) => {
  const { mistakes } = await validate(plugin.options, options, asTyped(options));
  expect(mistakes.map((mistake) => mistake.message)).toEqual([expect.stringContaining(message)]);
});

test.each([
  ['mu-law', 'ulaw'],
  ['\u00b5-law', 'ulaw'],
  ['u-law', 'ulaw'],
  ['A-law', 'alaw'],
  ['PCM', 'pcm16'],
  ['PCM8', 'pcm8'],
  ['float', 'float32'],
  ['ADPCM', 'ima-adpcm'],
  ['MS ADPCM', 'ms-adpcm'],
  ['ima_adpcm', 'ima-adpcm'],
])('the encoding %s is %s', async (typed, encoding) => {
  expect(await validate(sound.options, { encoding: typed }, {})).toEqual({ value: { encoding } });
});
