import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { importModule, SongPackage } from '../../../src/runtime/song/index.js';
import { EFFECT_CASES } from '../../runtime/song/effect-cases.js';
import { it, mod, sine, TONE, WRITERS, xm } from '../../runtime/song/modules.js';
import { debianPackage, lacks, shared } from '../support.js';
import { compareSides, isSameWaveform, RATE, renderBoth } from './reference.js';

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

describe.skipIf(lacks('openmpt123'))('the worked-out effect cases sound as openmpt123 plays them', () => {
  test.each(Object.keys(WRITERS))('%s', (format) => {
    const different = [];
    for (const [title, rows, , options] of EFFECT_CASES[format])
      if (!isSameWaveform(renderBoth(WRITERS[format]({ rows, ...options })))) different.push(title);
    expect(different).toEqual([]);
  });
});

describe.skipIf(lacks('openmpt123'))('so do unusual files', () => {
  const patterns = [
    ['C-5 01|E-5 01', ''],
    ['G-5 01 A04', ''],
  ];
  const adpcm = Buffer.concat([
    Buffer.from('ADPCM'),
    Buffer.of(0, 9, -9),
    Buffer.alloc(13),
    Buffer.alloc(4, 0x11),
    Buffer.alloc(4, 0x22),
  ]);
  const stereo = Int8Array.of(...sine(64), ...sine(64, 16));
  test.each([
    ['FLT8', mod({ patterns: [['C-5 01||||G-5 01|E-6 01', '']], tag: 'FLT8', channels: 8 })],
    ['32 channels', mod({ patterns, tag: '32CH', channels: 32 })],
    ['15 samples', mod({ patterns, tag: '' })],
    ['15 samples with a tempo', mod({ patterns, tag: '', restart: 150 })],
    ['ADPCM', mod({ patterns, samples: [{ data: new Int8Array(16), loop: [0, 16], stored: adpcm }] })],
    ['a cut sample', xm({ patterns }).subarray(0, -1024)],
    ['an order without a pattern', xm({ patterns, orders: [0, 5, 1] })],
    [
      'a restart order that is not reached before',
      xm({ patterns: [['C-5 01 B02'], ['E-5 01'], ['G-5 01']], restart: 1 }),
    ],
    ["ModPlug's XM", xm({ rows: ['C-5 01 047', 'P20', '===', 'E-5 01 R42'], tracker: 'FastTracker v 2.00  ' })],
    [
      'a stereo sample through the filter',
      it({ rows: ['C-5 01 Z30', 'Z88'], samples: [{ ...TONE, data: stereo, loop: [0, 64], isStereo: true }] }),
    ],
  ])('%s', (_, file) => expect(isSameWaveform(renderBoth(file))).toBe(true));
});

describe.skipIf(lacks('shared', 'openmpt123'))("OpenMPT's test cases, left and right apart", () => {
  /** docs/music.md explains these. */
  const KNOWN_DIFFERENCES = {
    mod: ['AmigaLimitsFinetune'],
    s3m: ['AdlibZeroVolumeNote', 'NOP', 'TonePortamentoWithAdlibNote'],
    xm: [],
    it: [
      'DoubleSlideCompatGxx',
      'PortaSampleCompat',
      'SampleSustainAfterPorta',
      'SampleSustainAfterPortaInstrMode',
      'SusAfterLoop',
    ],
  };
  /** The reference plays these differently on each run, so they may agree by chance. They count as differences. */
  const RANDOM = ['GlobalVolume-Macro', 'RandomWaveform', 'swing4', 'vibrato-oldfx'];

  test.each(Object.entries(KNOWN_DIFFERENCES))('%s', (format, known) => {
    const folder = shared('fixtures/tracker-quirks', format);
    const different = [];
    for (const name of readdirSync(folder)
      .filter((file) => file.endsWith(format))
      .sort())
      if (!isSameWaveform(renderBoth(readFileSync(join(folder, name))))) different.push(name.split('.')[0]);
    expect(different.filter((name) => !RANDOM.includes(name))).toEqual(known);
  });
});

test.skipIf(lacks('shared', 'openmpt123')).each(['eight-mk.mod', 'noteoff-pan.it'])(
  '%s sounds as in the reference',
  (name) => {
    expect(isSameWaveform(renderBoth(readFileSync(shared('fixtures/faults/songs', name))))).toBe(true);
  },
);

describe.skipIf(lacks('shared', 'openmpt123', 'apt-get'))("real games' songs", () => {
  const corpus = () =>
    JSON.parse(readFileSync(shared('fixtures/songs.json'), 'utf8')).map((song) => ({
      ...song,
      module: readFileSync(join(debianPackage(song.package), song.path)),
    }));

  test.each(['mod', 's3m', 'xm', 'it'])('%s: score, length, and the level of each side', async (format) => {
    const { readWav, scoreSongs } = await import(shared('tools/song-score.mjs'));
    const scores = [];
    for (const song of corpus().filter((candidate) => candidate.format === format)) {
      const both = renderBoth(song.module);
      const { score } = scoreSongs(...both.wavs.map(readWav));
      scores.push(score);
      expect.soft(score, song.path).toBeGreaterThanOrEqual(Math.max(song.libxmpScore - 0.03, 0.988));
      expect.soft(Math.abs(both.lengthError) * RATE, song.path).toBeLessThan(1);
      // With such instruments, two runs of the reference differ by 0.2 dB.
      const { instruments } = new SongPackage(importModule(song.module)).song;
      const tolerance = instruments.some(({ randomPan, randomVolume }) => randomPan || randomVolume) ? 0.5 : 0.1;
      for (const { level } of compareSides(both)) expect.soft(Math.abs(level), song.path).toBeLessThan(tolerance);
    }
    console.log(`${format}: ${scores.length} songs, median ${median(scores)}, lowest ${Math.min(...scores)}`);
    expect(median(scores)).toBeGreaterThan(0.999);
  });

  test('deflated, the packages are smaller than the originals', () => {
    const total = (convert) => corpus().reduce((sum, { module }) => sum + deflateSync(convert(module)).length, 0);
    expect(total(importModule)).toBeLessThan(total((module) => module));
  });
});
