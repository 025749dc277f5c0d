import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readSoundResource, writeSoundResource } from '../../../src/formats/sound.js';
import { MemoryManagerHandle } from '../../../src/runtime/memory/index.js';
import { RezFile } from '../../../src/runtime/rez/index.js';
import { Sound } from '../../../src/runtime/sound/index.js';
import { DecompressMP3 } from '../../../src/runtime/sound/mp3/index.js';
import { build, floatWav, largestDifference, tone } from '../../plugins/sound/support.js';
import { makeArchive } from '../../support/archive.js';
import { fuzz } from '../../support/fuzz.js';
import { randomBytes } from '../../support/random.js';
import { fixture } from './support.js';

const loop = { start: 2500, end: 4700 };
const source = floatWav([tone(440, 5000), tone(700, 5000)]);
const mace = { encoding: 'mace6', channels: 2, rate: 22254.5, blockSize: 0, length: 5000, leadIn: 0, loop };
const RESOURCES = {
  pcm16: (await build(source, { encoding: 'pcm16', loop })).resource,
  'ima-adpcm': (await build(source, { encoding: 'ima-adpcm', loop })).resource,
  'ms-adpcm': (await build(source, { encoding: 'ms-adpcm', loop })).resource,
  mace6: writeSoundResource({ ...mace, data: randomBytes(1668) }),
  mp3: (await build(fixture('brick.mp3'), { loop })).resource,
  'free format': (await build(fixture('brick-free.mp3'), { loop })).resource,
  'Layer II': (await build(fixture('brick.mp2'), { loop })).resource,
};

const open = (bytes) => new Sound(bytes, { mp3: DecompressMP3 });
const arrays = (sound, length) => Array.from({ length: sound.channels }, () => new Float32Array(length));
const failure = (code) => expect.objectContaining({ name: 'RezError', code });

/** Has the limits that the Web Audio specification lets a browser set. */
const context = {
  createBuffer(channels, length, sampleRate) {
    if (length < 1 || sampleRate < 8000 || sampleRate > 96000) throw new Error('NotSupportedError');
    const data = arrays({ channels }, length);
    return { length, sampleRate, getChannelData: (channel) => data[channel] };
  },
};

test('reads the frozen sample of version 1', () => {
  const bytes = new Uint8Array(readFileSync(new URL('../../samples/sound-v1.bin', import.meta.url)));
  const sound = new Sound(bytes);
  expect(sound).toMatchObject({
    encoding: 'ms-adpcm',
    rate: 11127.25,
    channels: 1,
    length: 3,
    loop: { start: 1, end: 3 },
  });
  expect([...sound.decode()[0]].map((sample) => sample * 32768)).toEqual([-7, 697, 109]);
  expect(writeSoundResource(readSoundResource(bytes))).toEqual(bytes);
});

describe.each(Object.entries(RESOURCES))('%s', (_, bytes) => {
  const sound = open(bytes);
  const whole = sound.decode().at(-1);

  test('any series of seeks and reads gives the frames of the whole', () => {
    const reader = sound.reader();
    const step = fc.record({ to: fc.option(fc.nat(sound.length)), count: fc.nat(3000) });
    const check = ({ to, count }) => {
      if (to !== null) reader.seek(to);
      const expected = whole.subarray(reader.position, reader.position + count);
      const piece = arrays(sound, count);
      expect(largestDifference(piece.at(-1).subarray(0, reader.read(piece)), expected)).toBe(0);
    };
    fc.assert(fc.property(step, check));
  });

  test('a looping reader repeats the loop, then plays out when told to', () => {
    const reader = sound.reader({ loop: true });
    const piece = arrays(sound, 12000);
    expect(reader.read(piece)).toBe(12000);
    const expected = piece[0].map((_, i) => whole[i < loop.end ? i : loop.start + ((i - loop.start) % 2200)]);
    expect(largestDifference(piece.at(-1), expected)).toBe(0);
    reader.looping = false;
    expect(reader.read(piece)).toBe(sound.length - 3200);
  });

  test('survives damage', () => fuzz([bytes], (damaged) => open(damaged).decode(), 100));
});

test('follows a handle that moves between reads', async () => {
  const memory = new MemoryManagerHandle({ size: 1 << 16, overflow: false });
  const rez = await RezFile.open(
    makeArchive([
      { id: 1, data: randomBytes(999) },
      { id: 2, data: RESOURCES.pcm16 },
    ]),
    { memory },
  );
  await rez.load(1);
  const handle = await rez.loadHandle(2);
  const reader = new Sound(handle).reader();
  const piece = arrays({ channels: 2 }, 2500);
  reader.read(piece);
  const before = handle.bytes;
  rez.release(1);
  rez.purgeCache();
  memory.compactHandles();
  expect(handle.bytes).not.toBe(before);
  reader.read(piece);
  expect(piece).toEqual(new Sound(RESOURCES.pcm16).decode(2500));
  expect(() => new Sound({ bytes: undefined })).toThrow(failure('invalid-state'));
});

test('open holds the resource until shutdown, and not at all if it is no sound', async () => {
  const rez = await RezFile.open(
    makeArchive([
      { id: 1, data: source },
      { id: 2, data: RESOURCES.mp3 },
    ]),
  );
  const sound = await Sound.open(rez, 2, { mp3: DecompressMP3 });
  rez.purgeCache();
  expect(sound.decode(0, 99)).toEqual(open(RESOURCES.mp3).decode(0, 99));
  sound.shutdown();
  sound.shutdown();
  expect(() => sound.decode()).toThrow(failure('invalid-state'));
  expect(() => Sound.openSync(rez, 1)).toThrow(failure('unknown-format'));
  for (const id of [1, 2]) expect(() => rez.release(id)).toThrow(failure('invalid-state'));
});

describe('Web Audio buffers', () => {
  test('hold the decoded frames', () => {
    const sound = new Sound(RESOURCES.pcm16);
    const buffer = sound.toAudioBuffer(context);
    expect([buffer.sampleRate, buffer.getChannelData(1)]).toEqual([44100, sound.decode()[1]]);
  });

  test('multiply a rate that browsers refuse, whole or in pieces', async () => {
    const { sound } = await build(floatWav([Float32Array.of(0, 0.5, -0.5, 1, 0)], 4143));
    const expected = [0, 0, 0.25, 0.5, 0, -0.5, 0.25, 1, 0.5, 0];
    const buffer = sound.toAudioBuffer(context);
    expect([buffer.sampleRate, [...buffer.getChannelData(0)]]).toEqual([8286, expected]);
    const reader = sound.reader();
    const pieces = [1, 2, 3, 4].map(() => reader.readAudioBuffer(context, 2)?.getChannelData(0));
    expect(pieces.flatMap((piece) => [...(piece ?? ['end'])])).toEqual([...expected, 'end']);
  });

  test('stand in for an empty sound, and explain a refusal', async () => {
    expect((await build(floatWav([[]]))).sound.toAudioBuffer(context).length).toBe(1);
    const { sound } = await build(floatWav([[0]], 384000));
    expect(() => sound.toAudioBuffer(context)).toThrow(/384000 Hz.*"rate"/);
  });
});

test('names what is wrong', () => {
  const { pcm16, mp3 } = RESOURCES;
  const sound = new Sound(pcm16);
  expect(() => new Sound(source)).toThrow(failure('unknown-format'));
  expect(() => new Sound(pcm16.subarray(0, -1))).toThrow(failure('truncated'));
  expect(() => new Sound(pcm16.with(4, 2))).toThrow(failure('unsupported'));
  expect(() => new Sound(pcm16.with(6, 0))).toThrow(failure('corrupt'));
  expect(() => new Sound(RESOURCES['ms-adpcm'].with(36, 9)).decode()).toThrow(failure('corrupt'));
  expect(() => open(mp3.subarray(0, -500)).decode()).toThrow(failure('truncated'));
  expect(() => new Sound(mp3).decode()).toThrow("'rezkit/mp3'");
  for (const misuse of [() => sound.decode(2, 1), () => sound.decode(0, 5001), () => sound.reader().read([])]) {
    expect(misuse).toThrow(failure('invalid-argument'));
  }
});

test('an ArrayBuffer is not mistaken for a purged handle', () => {
  expect(() => new Sound(new ArrayBuffer(99))).toThrow('Uint8Array or a handle');
});
