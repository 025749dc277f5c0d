import { describe, expect, test } from 'vitest';
import { fixture } from '../../runtime/sound/support.js';
import { fuzz } from '../../support/fuzz.js';
import { randomBytes } from '../../support/random.js';
import { bigChunk, build, chunk, floatWav, fmt, join, riff, smpl, u16, u16be, u32, u32be } from './support.js';

const SAMPLES = [1, -2, 300, -32768];
const data = chunk('data', u16(...SAMPLES));
const plain = riff(fmt(), data);
const imaFormat = fmt({ tag: 0x11, bits: 4, block: 8 });
const ima = (size, ...chunks) => riff(imaFormat, ...chunks, chunk('data', new Uint8Array(size)));

const RATE_44100 = join(u16be(0x400e, 44100), new Uint8Array(6));
const comm = (frames, bits, type = '') => bigChunk('COMM', u16be(1), u32be(frames), u16be(bits), RATE_44100, type);
const ssnd = (...parts) => bigChunk('SSND', u32be(0, 0), ...parts);
const aiff = (...chunks) => bigChunk('FORM', 'AIFF', ...chunks);
const aifc = (...chunks) => bigChunk('FORM', 'AIFC', ...chunks);
const markers = bigChunk('MARK', u16be(2, 7), u32be(1), [2], 'in', [0], u16be(8), u32be(3), [0, 0]);
const instrument = (...loops) => bigChunk('INST', new Uint8Array(8), u16be(...loops));
const loopedAiff = (...loops) => aiff(comm(4, 16), markers, instrument(...loops), ssnd(u16be(...SAMPLES)));

function patched(file, at, bytes) {
  const copy = Buffer.from(file);
  copy.set(bytes, at);
  return copy;
}

const matching = (patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

describe('the samples are found in', () => {
  const extensible = (bits, validBits, tag) =>
    fmt({ tag: 0xfffe, bits, extra: join(u16(22, validBits), u32(4, tag), new Uint8Array(12)) });
  const wide = u32(...SAMPLES.map((sample) => sample << 16));

  test.each([
    ['a plain WAV', plain],
    ['odd chunks with padding', riff(fmt(), chunk('note', 'abc'), data)],
    ['odd chunks without', riff(join('note', u32(3), 'abc'), fmt(), join('LIST', u32(1), 'x'), data)],
    ['chunks in any order', riff(data, chunk('LIST', 'INFO'), fmt())],
    ['a wrong block size', riff(fmt({ block: 1 }), data)],
    ['extensible 24 in 32 bits', riff(extensible(32, 24, 1), chunk('data', wide))],
    ['plain 24 in 32 bits', riff(fmt({ bits: 24, block: 4 }), chunk('data', wide))],
    [
      'extensible floats',
      riff(
        extensible(32, 32, 3),
        chunk(
          'data',
          Float32Array.from(SAMPLES, (x) => x / 32768),
        ),
      ),
    ],
    ['a WAV after an ID3 tag', join('ID3', [3, 0, 0, 0, 0, 0, 2, 0, 0], plain)],
    ['AIFF', aiff(comm(4, 16), ssnd(u16be(...SAMPLES)))],
    ['little-endian AIFF-C', aifc(comm(4, 16, 'sowt'), ssnd(u16(...SAMPLES)))],
    ['AIFF padded to its block size', aiff(comm(4, 16), bigChunk('SSND', u32be(2, 16), u16be(9, ...SAMPLES, 9, 9)))],
    ['a wrong RIFF size', patched(plain, 4, u32(36)), 'RIFF size is wrong'],
    ['a placeholder size of all ones', patched(plain, 40, u32(-1)), 'may be cut short'],
    ['a placeholder size of zero', patched(plain, 40, u32(0)), 'all taken as audio'],
    ['a cut last frame', riff(fmt(), chunk('data', u16(...SAMPLES), [1])), 'last block is cut'],
    ['a WAV before junk', riff(fmt(), data, randomBytes(30)), '30 bytes after the audio'],
    ['a WAV before ID3v1', join(plain, 'TAG', new Uint8Array(125)), 'RIFF size is wrong'],
    ['AIFF with too low a frame count', aiff(comm(1, 16), ssnd(u16be(...SAMPLES))), 'All 8 that are there'],
  ])('%s', async (_, file, ...patterns) => {
    const { sound, warnings } = await build(file);
    expect([...sound.decode()[0]].map((sample) => sample * 32768)).toEqual(SAMPLES);
    expect([sound.rate, sound.loop, warnings]).toEqual([44100, undefined, matching(patterns)]);
  });
});

test.each([
  ['whole blocks', ima(16), 18],
  ['a fact chunk within the last block', ima(16, chunk('fact', u32(12))), 12],
  ['a fact chunk that would cut audio', ima(16, chunk('fact', u32(9))), 18],
  ['a cut last block', ima(14, chunk('fact', u32(18))), 14, 'last block is cut'],
  ['a cut block header', ima(10), 9, 'last block is cut'],
])('the length of ADPCM with %s', async (_, file, length, ...patterns) => {
  const { sound, warnings } = await build(file);
  expect([sound.decode()[0].length, warnings]).toEqual([length, matching(patterns)]);
});

test("Microsoft ADPCM keeps a file's own predictors", async () => {
  const format = fmt({ tag: 2, bits: 4, block: 8, extra: u16(8, 4, 1, -128, 0) });
  const { sound } = await build(riff(format, chunk('data', [0], u16(16, 400, 0), [0])));
  expect([...sound.decode()[0]].map((sample) => sample * 32768)).toEqual([0, 400, -200, 100]);
});

test.each([
  ['WAV has an inclusive end', riff(fmt(), data, smpl(1, 2)), { start: 1, end: 3 }],
  ['an exclusive end is forgiven', riff(fmt(), data, smpl(0, 4)), { start: 0, end: 4 }],
  ['0 to 0 is no loop', riff(fmt(), data, smpl(0, 0)), undefined],
  ['a late end is moved', riff(fmt(), data, smpl(1, 99)), { start: 1, end: 4 }, 'now ends at 4'],
  ['one outside is left out', riff(fmt(), data, smpl(50, 99)), undefined, 'left out'],
  ['back and forth plays forward', riff(fmt(), data, smpl(1, 2, 1)), { start: 1, end: 3 }, 'play forward'],
  ['AIFF has a sustain loop', loopedAiff(1, 7, 8, 0, 0, 0), { start: 1, end: 3 }],
  ['or a release loop', loopedAiff(0, 0, 0, 1, 7, 8), { start: 1, end: 3 }],
  ['a marker may be missing', loopedAiff(1, 7, 9, 0, 0, 0), undefined, 'marker'],
])('loops: %s', async (_, file, loop, ...patterns) => {
  const { sound, warnings } = await build(file);
  expect([sound.loop, warnings]).toEqual([loop, matching(patterns)]);
});

test('MP3 loses its tags, and its damage is reported', async () => {
  const mp3 = fixture('brick.mp3');
  const tagged = await build(join('ID3', [3, 0, 0, 0, 0, 0, 99], randomBytes(99), mp3));
  expect([tagged.resource, tagged.warnings]).toEqual([(await build(mp3)).resource, []]);
  const { warnings } = await build(join('junk', mp3.subarray(0, -20)));
  expect(warnings).toEqual(matching(['^4 bytes are neither', 'last MPEG frame is cut', 'header counts']));
});

test('floats that are not finite are kept with a warning, or cleared by converting', async () => {
  const file = floatWav([[NaN, Infinity, 0.5]]);
  expect((await build(file)).warnings).toEqual(matching(['not a number.*pcm16']));
  expect([...(await build(file, { encoding: 'pcm24' })).sound.decode()[0]]).toEqual([0, 1 - 2 ** -23, 0.5]);
});

test.each([
  ['unsupported', /GSM 6.10 \(WAV format 0x0031\).*use: raw/, riff(fmt({ tag: 0x31 }), data)],
  ['unsupported', /WAV format 0x1234.*use: raw/, riff(fmt({ tag: 0x1234 }), data)],
  ['unsupported', /3-bit IMA ADPCM/, riff(fmt({ tag: 0x11, bits: 3, block: 16 }), data)],
  ['unsupported', /"QDM2" \(QDesign\).*use: raw/, aifc(comm(1, 16, 'QDM2\x07QDesign'), ssnd())],
  ['unsupported', /WavPack/, join('ID3', [3, 0, 0, 0, 0, 0, 0], 'wvpk')],
  ['unsupported', /1 to 64 channels, not 65/, riff(fmt({ channels: 65 }), data)],
  ['unknown-format', /not WAV, AIFF, Ogg, FLAC or MPEG/, new Uint8Array()],
  [
    'unknown-format',
    /not WAV, AIFF, Ogg, FLAC or MPEG/,
    Buffer.from('\ufeffUTF-16 text starts like a frame'.padEnd(999), 'utf16le'),
  ],
  ['unknown-format', /not WAV, AIFF, Ogg, FLAC or MPEG/, join(randomBytes(9000), fixture('brick.mp2'))],
  ['unknown-format', /git lfs pull/, join('version https://git-lfs.github.com/spec/v1\n')],
  ['truncated', /no "data" chunk/, riff(fmt())],
  ['truncated', /"fmt" chunk is cut short/, plain.subarray(0, 30)],
  ['corrupt', /no channels/, riff(fmt({ channels: 0 }), data)],
  ['corrupt', /sample rate is 0/, riff(fmt({ rate: 0 }), data)],
  ['corrupt', /more than one "data"/, riff(fmt(), data, data)],
  ['corrupt', /ima-adpcm data is damaged/, riff(imaFormat, chunk('data', new Uint8Array(8).fill(200)))],
])('refuses with %s: %s', async (code, pattern, file) => {
  await expect(build(file)).rejects.toMatchObject({ code, message: expect.stringMatching(pattern) });
});

test('whatever is accepted of a damaged file decodes whole', () => {
  const microsoft = fmt({ tag: 2, bits: 4, block: 16, channels: 2, extra: u16(8, 4, 1, 256, 0) });
  const files = [
    riff(fmt(), data, smpl(1, 2)),
    ima(30, chunk('fact', u32(30))),
    riff(microsoft, chunk('data', new Uint8Array(32))),
    riff(fmt({ tag: 0x55 }), chunk('data', fixture('brick.mp3'))),
    join('RF64', u32(-1), 'WAVE', chunk('ds64', u32(0, 0, 8, 0, 0, 0, 0)), fmt(), data),
    loopedAiff(1, 7, 8, 0, 0, 0),
    aifc(comm(2, 16, 'ima4'), ssnd(new Uint8Array(68))),
    aifc(comm(9, 16, 'MAC3'), ssnd(randomBytes(18))),
    ...['brick.mp3', 'brick.mp2', 'brick-free.mp3'].map(fixture),
  ];
  const check = async (file) => {
    const { sound } = await build(file);
    expect(() => sound.decode()).not.toThrow();
  };
  return fuzz(files, check, 1500);
});
