import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { DecompressMP3, scanMP3 } from '../../../src/runtime/sound/mp3/index.js';
import { largestDifference, snr } from '../../plugins/sound/support.js';
import { decodeInt16, layer1Frames } from '../../runtime/sound/support.js';
import { createRandom } from '../../support/random.js';
import { lacks } from '../support.js';
import { ffmpegSamples, int16, ours, run, scratch, synthesize } from './support.js';

const TOLERANCE = 4;
const sources = {};

function encode(program, options, rate, channels) {
  const key = `${rate} ${channels}`;
  sources[key] ??= synthesize('wav', '', { rate, channels });
  const path = scratch(program === 'lame' ? 'mp3' : 'mp2');
  run(program, '--quiet', program === 'lame' ? `--resample ${rate / 1000}` : '', options, [sources[key], path]);
  return path;
}

/** Through the plugin and through the bare decoder, and from any place in the sound. */
async function expectSamples(path, expected) {
  const { samples, sound, warnings } = await ours(path);
  expect(warnings).toEqual([]);
  expect(largestDifference(samples, expected)).toBeLessThanOrEqual(TOLERANCE);
  expect(largestDifference(decodeInt16(new DecompressMP3(), readFileSync(path)), samples)).toBe(0);
  const [whole] = sound.decode();
  const random = createRandom();
  for (let i = 0; i < 20; i++) {
    const start = random(sound.length - 600);
    expect(largestDifference(sound.decode(start, start + 600)[0], whole.subarray(start, start + 600))).toBe(0);
  }
}

async function expectAsFfmpeg(path) {
  const entries = '-show_entries stream=nb_read_packets,duration,sample_rate,channels';
  const [probed] = JSON.parse(run('ffprobe', `-v error -count_packets -of json ${entries}`, [path])).streams;
  const { frames, header, rate, channels } = scanMP3(readFileSync(path));
  expect([frames.length, rate, channels]).toEqual([+probed.nb_read_packets, +probed.sample_rate, probed.channels]);
  // Without a Xing frame ffprobe works the duration out from the bit rate.
  expect(Math.abs((frames.length * header.samplesPerFrame) / rate - probed.duration)).toBeLessThan(0.005);
  await expectSamples(path, ffmpegSamples(path));
}

describe.skipIf(lacks('ffmpeg', 'ffprobe', 'lame', 'twolame', 'mpg123'))('MPEG audio', () => {
  test.each([
    ['lame', '-b 128', 44100, 2],
    ['lame', '-b 320 -m s', 48000, 2],
    ['lame', '-b 32', 32000, 1],
    ['lame', '-V 2', 44100, 2],
    ['lame', '--abr 96', 44100, 1],
    ['lame', '-b 128 -t', 44100, 2],
    ['lame', '-b 128 -p', 44100, 2],
    ['lame', '-V 4 --add-id3v2 --tt Title --pad-id3v2-size 30000', 44100, 2],
    ['lame', '-b 64', 22050, 2],
    ['lame', '-V 5', 22050, 1],
    ['lame', '-b 8', 24000, 2],
    ['lame', '-b 160', 16000, 2],
    ['lame', '-b 32', 11025, 2],
    ['lame', '-V 6', 12000, 2],
    ['lame', '-b 8', 8000, 1],
    ['lame', '-b 64', 8000, 2],
    ['twolame', '-b 192', 48000, 2],
    ['twolame', '-b 128 -m s', 44100, 2],
    ['twolame', '-b 384 -p', 44100, 2],
    ['twolame', '-b 96 -m s', 44100, 2],
    ['twolame', '-b 192 -m d -d', 44100, 2],
    ['twolame', '-b 48', 32000, 1],
    ['twolame', '-b 96', 32000, 1],
    ['twolame', '-b 64 -m j', 22050, 2],
    ['twolame', '-b 160', 16000, 1],
  ])('%s %s at %i Hz, %i channels, agrees with ffmpeg', (...job) => expectAsFfmpeg(encode(...job)));

  // ffmpeg's samples differ from mpg123's at 24 kHz, and it skips a first frame whose stereo mode is not the second's.
  test.each([
    ['lame', '-V 5', 24000, 1],
    ['twolame', '-b 96 -m j', 44100, 2],
    ['twolame', '-b 128 -m j', 48000, 2],
  ])('%s %s at %i Hz, where ffmpeg stands alone, agrees with mpg123', async (...job) => {
    const path = encode(...job);
    await expectSamples(path, int16(run('mpg123', '-q -s', [path])));
  });

  test('Layer II at a variable rate agrees with ffmpeg', async () => {
    const path = encode('twolame', '-v', 44100, 2);
    await expectSamples(path, ffmpegSamples(path));
  });

  test.each(['-b:a 96k', '-q:a 3 -write_id3v1 1 -metadata title=Title'])("ffmpeg's own MP3, %s", (options) =>
    expectAsFfmpeg(synthesize('mp3', options)),
  );

  test.each([
    { channelMode: 'stereo' },
    { channelMode: 'joint-stereo', frequencyIndex: 2 },
    { channelMode: 'mono', version: 2 },
  ])('Layer I agrees with ffmpeg: %j', async (fields) => {
    const path = scratch('mp1', layer1Frames(60, fields));
    await expectSamples(path, int16(run('ffmpeg', '-v error -f mp3 -c:a mp1float -i', [path], '-f s16le -')));
  });

  test.each([
    ['lame', '-b 150', 44100, 2],
    ['lame', '-b 640', 44100, 2],
    ['lame', '-b 400 -t', 48000, 2],
    ['lame', '-b 50', 22050, 1],
    ['lame', '-b 20', 8000, 1],
    ['twolame', '-b 170', 48000, 2],
    ['twolame', '-b 100', 22050, 2],
  ])('free format from %s %s at %i Hz agrees with mpg123', async (program, options, ...format) => {
    const path = encode(program, `--freeformat ${options}`, ...format);
    const { frames, header, channels } = scanMP3(readFileSync(path));
    expect(header.isFreeFormat).toBe(true);
    expect(run('mpg123', '-q --no-gapless -s', [path]).length).toBe(
      2 * channels * frames.length * header.samplesPerFrame,
    );
    await expectSamples(path, int16(run('mpg123', '-q -s', [path])));
  });

  test('free-format Layer II at 44.1 kHz, which mpg123 garbles, gives back its source', async () => {
    const path = encode('twolame', '--freeformat -b 250', 44100, 2);
    const { samples } = await ours(path);
    expect(samples.byteLength).toBe(run('mpg123', '-q -s', [path]).length);
    const delay = 2 * 481;
    expect(snr(ffmpegSamples(sources['44100 2']).subarray(0, -delay), samples.subarray(delay))).toBeGreaterThan(20);
  });

  test('free format beyond the decoder is refused by name', async () => {
    await expect(ours(encode('lame', '--freeformat -b 640', 32000, 2))).rejects.toThrow(/free-format MP3.*use: raw/);
  });
});
