import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { build } from '../../plugins/sound/support.js';
import { lacks, shared } from '../support.js';

const READABLE = /^(pcm_|ulaw|alaw|ima4|MAC[36])/;
const files = lacks('shared')
  ? ['the AIFF test suite']
  : readdirSync(shared('fixtures/aiff'), { recursive: true }).filter((file) => /\.aif[fc]$/.test(file));

/** How to turn our floats into the fixture's numbers, and how far they may be off. */
function scaleOf({ codec, sampleSize }) {
  if (codec === 'pcm_bef') return { scale: 1, offset: 0, tolerance: 2e-6 };
  if (codec.startsWith('MAC')) return { scale: 2 ** 15, offset: 0, tolerance: 2, shift: 8 };
  const bits = 8 * Math.ceil(sampleSize / 8);
  return { scale: 2 ** (bits - 1), offset: codec === 'pcm_beu' ? 128 : 0, tolerance: 0 };
}

test.skipIf(lacks('shared')).each(files)('%s', async (file) => {
  const expected = JSON.parse(readFileSync(shared('fixtures/aiff', file.replace(/\w+$/, 'json')), 'utf8'));
  const building = build(readFileSync(shared('fixtures/aiff', file)));
  if (!READABLE.test(expected.codec)) {
    const message = expect.stringMatching(`"${expected.codec}".*use: raw`);
    return expect(building).rejects.toMatchObject({ code: 'unsupported', message });
  }
  const { sound } = await building;
  expect([sound.channels, sound.length]).toEqual([expected.channels, expected.samplesPerChannel]);
  expect(sound.rate).toBeCloseTo(expected.sampleRate, 6);
  expect(sound.loop).toEqual(file.includes('chunk-inst') ? { start: 10, end: 130 } : undefined);

  const { scale, offset, tolerance, shift } = scaleOf(expected);
  const channels = Array.from({ length: sound.channels }, () => new Float64Array(sound.length));
  sound.reader().read(channels);
  const matches = (sample, wanted) => {
    if (typeof wanted === 'string') return Object.is(sample, { nan: NaN, inf: Infinity, '-inf': -Infinity }[wanted]);
    const value = sample * scale + offset;
    return Math.abs(shift ? (value >> shift) - (wanted >> shift) : value - wanted) <= tolerance;
  };
  for (const [channel, samples] of channels.entries()) {
    const start = expected.startSamples[channel];
    const end = expected.endSamples?.[channel] ?? [];
    expect(start.findIndex((wanted, i) => !matches(samples[i], wanted))).toBe(-1);
    expect(end.findIndex((wanted, i) => !matches(samples[samples.length - end.length + i], wanted))).toBe(-1);
  }
});
