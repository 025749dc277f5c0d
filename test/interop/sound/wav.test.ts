import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readSoundResource } from '../../../src/formats/sound.js';
import { chunk, fmt, largestDifference, riff, snr, u16 } from '../../plugins/sound/support.js';
import { debianPackage, lacks } from '../support.js';
import { ffmpegSamples, int16, ours, run, scratch, synthesize } from './support.js';

const GAMES = ['pingus', 'gl-117', 'tecnoballz', 'rafkill', 'circuslinux', 'freedroid'];

function corpus() {
  return GAMES.map((game) => debianPackage(`${game}-data`)).flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((file) => /\.wav$/i.test(file))
      .sort()
      .map((file) => join(folder, file)),
  );
}

/** SoX follows the IMA specification's rounding; ffmpeg does so only in AIFF-C. */
const soxSamples = (path) => int16(run('sox', [path], '-t raw -e signed -b 16 -L -'));

describe.skipIf(lacks('ffmpeg', 'sox'))('files that ffmpeg writes', () => {
  const exact = {
    wav: 'pcm_u8 pcm_s16le pcm_s24le pcm_s32le pcm_f32le pcm_f64le pcm_alaw pcm_mulaw adpcm_ms',
    aiff: 'pcm_s8 pcm_u8 pcm_s16be pcm_s16le pcm_s24be pcm_s32be pcm_f32be pcm_f64be pcm_alaw pcm_mulaw adpcm_ima_qt',
  };
  const cases = Object.entries(exact).flatMap(([type, codecs]) => codecs.split(' ').map((codec) => [type, codec]));

  test.each(cases)('%s with %s decodes exactly as in ffmpeg', async (type, codec) => {
    for (const channels of codec.startsWith('adpcm') ? [1, 2] : [1, 6]) {
      const path = synthesize(type, `-c:a ${codec}`, { channels, rate: 22050 });
      const { samples, sound, warnings } = await ours(path);
      expect([sound.rate, sound.channels, warnings]).toEqual([22050, channels, []]);
      expect(largestDifference(samples, ffmpegSamples(path))).toBe(0);
    }
  });

  test.each([1, 2])('IMA ADPCM in WAV with %i channels decodes exactly as in SoX', async (channels) => {
    const path = synthesize('wav', '-c:a adpcm_ima_wav', { channels });
    expect(largestDifference((await ours(path)).samples, soxSamples(path))).toBe(0);
  });

  test.each(['libmp3lame', 'mp2'])('%s inside WAV', async (codec) => {
    const path = synthesize('wav', `-c:a ${codec}`);
    expect(largestDifference((await ours(path)).samples, ffmpegSamples(path))).toBeLessThanOrEqual(4);
  });

  test('RF64, RIFX, and files written to a pipe', async () => {
    const path = synthesize('wav', '-rf64 always');
    const bigEndian = scratch('wav');
    run('sox', [synthesize('wav')], '-B', [bigEndian]);
    const piped = ['wav', 'aiff'].map((type) => scratch(type, run('ffmpeg', '-v error -i', [path], `-f ${type} -`)));
    const expected = ffmpegSamples(path);
    for (const file of [path, bigEndian, ...piped])
      expect(largestDifference((await ours(file)).samples, expected)).toBe(0);
  });

  test.each([
    ['wav', '-c:a adpcm_yamaha', 'Yamaha ADPCM'],
    ['wav', '-c:a gsm_ms -ar 8000', 'GSM'],
    ['wav', '-c:a g726 -ar 8000', 'G.726'],
    ['wav', '-c:a pcm_s64le', '64-bit integer'],
    ['m4a', '', 'MP4'],
    ['aac', '', 'AAC'],
    ['caf', '', 'Core Audio'],
    ['au', '', 'Sun AU'],
    ['w64', '', 'Wave64'],
    ['voc', '', 'VOC'],
    ['wma', '', 'Windows Media'],
    ['webm', '', 'WebM'],
  ])('%s %s is refused by name', async (type, options, name) => {
    const message = expect.stringMatching(`${name}.*use: raw`);
    await expect(ours(synthesize(type, options, { channels: 1 }))).rejects.toMatchObject({
      code: 'unsupported',
      message,
    });
  });
});

describe.skipIf(lacks('ffmpeg', 'sox', 'apt-get'))('the corpus', () => {
  test('every WAV decodes exactly as in ffmpeg', async () => {
    const files = corpus();
    expect(files.length).toBeGreaterThan(80);
    for (const path of files) {
      const { samples, warnings } = await ours(path);
      expect(largestDifference(samples, ffmpegSamples(path)), path).toBe(0);
      if (path.endsWith('circuslinux/data/sounds/pop.wav')) expect(warnings[0]).toMatch('RIFF size is wrong');
    }
  });

  test.each([
    ['ima-adpcm', 'adpcm_ima_wav', 0x11, soxSamples],
    ['ms-adpcm', 'adpcm_ms', 2, ffmpegSamples],
  ])("our %s is read by others, and has less noise than ffmpeg's %s", async (encoding, codec, tag, reference) => {
    const scores = [];
    for (const path of corpus().filter((path) => readFileSync(path).readUInt16LE(34) === 16)) {
      const original = (await ours(path)).samples;
      const { samples, resource } = await ours(path, { encoding });
      const { channels, blockSize: block, data } = readSoundResource(resource);
      const theirs = scratch('wav');
      run('ffmpeg', '-v error -i', [path], `-c:a ${codec} -block_size ${block}`, [theirs]);
      scores.push([snr(original, samples), snr(original, ffmpegSamples(theirs))]);
      expect(scores.at(-1)[0], path).toBeGreaterThan(scores.at(-1)[1]);

      const padding = new Uint8Array(block - (data.length % block));
      const format = fmt({ tag, channels, bits: 4, block, extra: u16(2, tag === 2 ? 1012 : 1017) });
      const wrapped = reference(scratch('wav', riff(format, chunk('data', data, padding))));
      expect(largestDifference(samples, wrapped.subarray(0, samples.length)), path).toBe(0);
    }
    const mean = (side) => (scores.reduce((sum, score) => sum + score[side], 0) / scores.length).toFixed(1);
    console.info(`${encoding}, mean of ${scores.length} files: ${mean(0)} dB, ffmpeg ${mean(1)} dB`);
    expect(scores.length).toBeGreaterThan(10);
  });
});
