import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import plugin from '../../src/plugins/song/index.js';
import { Sequencer, SongPackage } from '../../src/runtime/song/index.js';
import { TONE, xm } from '../runtime/song/modules.js';
import { runPlugin } from '../support/run-plugin.js';

const FILE = xm({ rows: ['C-5 01'], samples: [TONE, TONE] });

test('goes by content, passes warnings on, and takes its own packages back', async () => {
  const { data, warnings } = await runPlugin(plugin, FILE.subarray(0, -10), {}, { path: 'tune.mod' });
  expect([new SongPackage(data).format, warnings]).toEqual(['xm', [expect.stringContaining('cut short')]]);
  expect((await runPlugin(plugin, data)).data).toEqual(data);
});

test('keepUnused keeps a sample that is never played', async () => {
  const [lean, full] = await Promise.all([{}, { keepUnused: true }].map((options) => runPlugin(plugin, FILE, options)));
  expect(full.data.length - lean.data.length).toBeGreaterThanOrEqual(TONE.data.length);
});

test('says what it takes when given something else', () =>
  expect(runPlugin(plugin, 'MThd')).rejects.toMatchObject({
    code: 'unknown-format',
    message: expect.stringContaining('MOD, S3M, XM or IT'),
  }));

test("the sample game's tune builds without warnings, and is loud enough without clipping", async () => {
  const { data, warnings } = await runPlugin(
    plugin,
    readFileSync(new URL('../../assets/music/theme.mod', import.meta.url)),
  );
  const sequencer = new Sequencer({ sampleRate: 8000 });
  sequencer.play(data);
  const samples = new Float32Array(2 * 8000 * 20);
  sequencer.render(samples);
  const peak = samples.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  expect([warnings, Math.round(sequencer.duration), peak > 0.3, peak < 0.9]).toEqual([[], 17, true, true]);
});
