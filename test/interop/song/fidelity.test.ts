import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { importModule } from '../../../src/runtime/song/index.js';
import { EFFECT_CASES } from '../../runtime/song/effect-cases.js';
import { WRITERS } from '../../runtime/song/modules.js';
import { debianPackage, lacks, shared } from '../support.js';
import { compareSides, isSameWaveform, RATE, renderBoth } from './reference.js';

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

describe.skipIf(lacks('openmpt123'))('the worked-out effect cases sound as openmpt123 plays them', () => {
  test.each(Object.keys(WRITERS))('%s', async (format) => {
    const different = [];
    for (const [title, rows, , options] of EFFECT_CASES[format])
      if (!isSameWaveform(await renderBoth(WRITERS[format]({ rows, ...options })))) different.push(title);
    expect(different).toEqual([]);
  });
});

describe.skipIf(lacks('shared', 'openmpt123'))("OpenMPT's test cases, left and right apart", () => {
  /** docs/music.md explains these. */
  const KNOWN_DIFFERENCES = {
    mod: ['AmigaLimitsFinetune'],
    s3m: ['AdlibZeroVolumeNote', 'NOP', 'TonePortamentoWithAdlibNote'],
    xm: ['NoteOffFade'],
    it: [
      'DoubleSlideCompatGxx',
      'GlobalVolume-Macro',
      'PortaSampleCompat',
      'RandomWaveform',
      'SampleSustainAfterPorta',
      'SampleSustainAfterPortaInstrMode',
      'SusAfterLoop',
      'swing4',
      'vibrato-oldfx',
    ],
  };

  test.each(Object.entries(KNOWN_DIFFERENCES))('%s', async (format, known) => {
    const folder = shared('fixtures/tracker-quirks', format);
    const different = [];
    for (const name of readdirSync(folder)
      .filter((file) => file.endsWith(format))
      .sort())
      if (!isSameWaveform(await renderBoth(readFileSync(join(folder, name))))) different.push(name.split('.')[0]);
    expect(different).toEqual(known);
  });
});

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
      const both = await renderBoth(song.module);
      const { score } = scoreSongs(...both.wavs.map(readWav));
      scores.push(score);
      expect.soft(score, song.path).toBeGreaterThanOrEqual(Math.max(song.libxmpScore - 0.03, 0.75));
      expect.soft(Math.abs(both.lengthError) * RATE, song.path).toBeLessThan(1);
      for (const { level } of compareSides(both)) expect.soft(Math.abs(level), song.path).toBeLessThan(0.1);
    }
    console.log(`${format}: ${scores.length} songs, median ${median(scores)}, lowest ${Math.min(...scores)}`);
    expect(median(scores)).toBeGreaterThanOrEqual(0.95);
  });

  test('deflated, the packages are smaller than the originals', () => {
    const total = (convert) => corpus().reduce((sum, { module }) => sum + deflateSync(convert(module)).length, 0);
    expect(total(importModule)).toBeLessThan(total((module) => module));
  });
});
