import { describe, expect, test } from 'vitest';
import {
  importIt,
  importMod,
  importModule,
  importS3m,
  importXm,
  Sequencer,
  SongPackage,
} from '../../../src/runtime/song/index.js';
import { fuzz } from '../../support/fuzz.js';
import { randomBytes } from '../../support/random.js';
import { EFFECT_CASES } from './effect-cases.js';
import { it, mod, s3m, sine, TONE, WRITERS, xm } from './modules.js';

const ROWS = ['C-5 01', 'E-5 01'];
const FILES = Object.entries(WRITERS).map(([format, write]) => [format, write({ rows: ROWS })]);
const failure = (code) => expect.objectContaining({ name: 'RezError', code });

function load(file, options = {}) {
  const warnings = [];
  const { song, memory } = new SongPackage(
    importModule(file, { ...options, warn: (message) => warnings.push(message) }),
  );
  const frames = ({ offset, length, is16Bit }) =>
    Array.from({ length }, (_, i) => (is16Bit ? memory.getInt16(offset + 2 * i, true) : memory.getInt8(offset + i)));
  return { ...song, warnings, data: song.samples.map(frames) };
}

function patched(file, at, ...bytes) {
  const copy = Buffer.from(file);
  copy.set(bytes, at);
  return copy;
}

/** Values of the given widths, lowest bit first, as one of IT's compressed blocks. */
function block(...codes) {
  const bits = codes.flatMap(([value, width]) => Array.from({ length: width }, (_, bit) => (value >> bit) & 1));
  const bytes = Array.from({ length: Math.ceil(bits.length / 8) }, (_, i) =>
    bits.slice(8 * i, 8 * i + 8).reduce((byte, bit, at) => byte | (bit << at), 0),
  );
  return Buffer.of(bytes.length, 0, ...bytes);
}

describe('recognising files', () => {
  test.each(FILES)('only its own importer takes a %s file', (format, file) => {
    const importers = Object.entries({ mod: importMod, s3m: importS3m, xm: importXm, it: importIt });
    expect(importers.filter(([, importer]) => importer(file)).map(([name]) => name)).toEqual([format]);
    expect(load(file)).toMatchObject({ format, title: 'tiny', warnings: [] });
    expect(load(file).data[0]).toEqual([...TONE.data]);
  });

  test('text, zeros, noise and nothing are unknown', () => {
    const files = [Buffer.from('la '.repeat(2000)), new Uint8Array(5000), randomBytes(5000), new Uint8Array()];
    expect(files.map((file) => importModule(file))).toEqual(files.map(() => undefined));
  });

  test.each([
    ['M!K!', 4],
    ['FLT4', 4],
    ['FLT8', 8],
    ['6CHN', 6],
    ['OCTA', 8],
    ['CD81', 8],
    ['16CH', 16],
    ['32CH', 32],
    ['', 4],
  ])('a MOD tagged "%s" has %i channels', (tag, channels) => {
    const song = load(mod({ patterns: [ROWS, [`${'|'.repeat(channels - 2)}G-5 01`]], tag, channels }));
    expect([song.channels.length, song.patterns[1].cells[channels - 2].note, song.warnings]).toEqual([
      channels,
      68,
      [],
    ]);
    expect(song.data[0]).toEqual([...TONE.data]);
  });

  test("Ultimate Soundtracker's 1xy is an arpeggio, and only the loop of a sample is kept", () => {
    const rows = ['C-5 01 137||000', ...Array(63).fill('')];
    const song = load(mod({ rows, tag: '', samples: [{ data: sine(64), loop: [8, 64] }] }));
    expect([song.patterns[0].cells[0].effect, song.data[0]]).toEqual(['arpeggio', [...sine(64).slice(8)]]);
  });

  test('a MOD that only makes sense without tempos is timed by speeds', () => {
    const seconds = (patterns) => {
      const sequencer = new Sequencer();
      sequencer.play(importMod(mod({ patterns, orders: [0, ...Array(39).fill(1)], speed: 6 })));
      return Math.round(sequencer.duration);
    };
    // 39 patterns of 7.68 s, after two rows of 32 and 6 ticks.
    expect(seconds([['F20||000', 'F06'], Array(64).fill('')])).toBe(300);
  });

  test("ModPlug's files get its rules and its level", () => {
    const [plain, modPlug] = [{}, { tracker: 'FastTracker v 2.00  ' }].map((spec) => load(xm({ rows: ROWS, ...spec })));
    expect([plain.rules.panLaw, plain.rules.arpeggio, plain.gain]).toEqual(['squareRoot', 'countDown', 48 * 512]);
    expect([modPlug.rules.panLaw, modPlug.rules.arpeggio, modPlug.gain]).toEqual(['linear', 'fromNote', 32 * 512]);
  });

  test("OpenMPT's tempo and mixing settings are read", () => {
    const field = (name, value) =>
      Buffer.concat([Buffer.from([...name].reverse().join('')), Buffer.of(2, 0, value, value >> 8)]);
    const fields = [field('DT..', 300), field('TM..', 2), field('RPB.', 8), field('PMM.', 3), field('SPA.', 20)];
    const song = load(Buffer.concat([it({ rows: ROWS }), Buffer.from('STPM'), ...fields]));
    expect(song).toMatchObject({
      tempo: 3_000_000,
      gain: 40 * 512,
      rules: { tempoMode: 'beats', rowsPerBeat: 8, panLaw: 'balance' },
    });
  });
});

describe('sample data', () => {
  test.each([s3m, xm, it])('16-bit samples come back exactly', (write) => {
    const noise = new Int16Array(randomBytes(600).buffer);
    const smooth = Int16Array.from({ length: 300 }, (_, i) => 30_000 * Math.sin(i / 40));
    const song = load(write({ rows: ['C-5 01', 'C-5 02'], samples: [{ data: noise }, { data: smooth }] }));
    expect(song.data).toEqual([[...noise], [...smooth]]);
  });

  test('ADPCM is a table of deltas and two codes to a byte', () => {
    const stored = Buffer.concat([
      Buffer.from('ADPCM'),
      Buffer.of(0, 1, 10, -3),
      Buffer.alloc(12),
      Buffer.of(0x21, 0x32),
    ]);
    const song = load(mod({ rows: ['C-5 01', 'C-5 02'], samples: [{ data: new Int8Array(4), stored }, TONE] }));
    expect(song.data.slice(0, 2)).toEqual([[1, 11, 21, 18], [...TONE.data]]);
  });

  test("IT's compression changes width in each of its three ways", () => {
    // 100; to 3 bits; -2, 3; to 7 bits; -50; to 9 bits; 1.
    const narrow = block([100, 9], [0x102, 9], [6, 3], [3, 3], [4, 3], [5, 3], [78, 7], [67, 7], [1, 9]);
    const wide = block([1000, 17], [0x10003, 17], [15, 4], [8, 4], [14, 4], [0x7fff, 16]);
    const unpack = (data, stored, coding) => load(it({ rows: ROWS, samples: [{ data, stored, coding }] })).data[0];
    expect(unpack(new Int8Array(5), narrow, 1)).toEqual([100, 98, 101, 51, 52]);
    expect(unpack(new Int8Array(5), narrow, 5)).toEqual([100, -58, 43, 94, -110]);
    expect(unpack(new Int16Array(2), wide, 1)).toEqual([1000, 999]);
  });

  test('unused patterns and samples are dropped, unless they are to be kept', () => {
    for (const write of Object.values(WRITERS)) {
      const file = write({ patterns: [['C-5 01'], ['C-5 02'], ['E-5 01']], orders: [2, 0, 2], samples: [TONE, TONE] });
      const summary = ({ orders, patterns, data }) => [orders, patterns.length, data[0].length, data[1].length];
      expect(summary(load(file))).toEqual([[0, 1, 0], 2, 4096, 0]);
      expect(summary(load(file, { keepUnused: true }))).toEqual([[2, 0, 2], 3, 4096, 4096]);
    }
  });
});

describe('damage', () => {
  test.each(FILES)('a %s file whose last sample is cut short plays what is left', (_, file) => {
    const { warnings, samples } = load(file.subarray(0, -96));
    expect(warnings).toEqual([expect.stringMatching(/^sample .* is cut short/)]);
    expect(samples[0]).toMatchObject({ length: 4000, loop: { end: 4000 } });
  });

  test.each(FILES)('a %s file that ends before its patterns is truncated', (format, file) => {
    expect(() => importModule(file.subarray(0, format === 'mod' ? 1500 : 300))).toThrow(failure('truncated'));
  });

  test.each(FILES)('a %s file that ends before any sample is truncated, without warnings', (_, file) => {
    const warnings = [];
    expect(() => importModule(file.subarray(0, -4096), { warn: (message) => warnings.push(message) })).toThrow(
      failure('truncated'),
    );
    expect(warnings).toEqual([]);
  });

  test('a pattern or an instrument that lies past the end leaves the rest playing', () => {
    const patternPointer = 192 + 1 + 4;
    expect(load(patched(it({ rows: ROWS }), patternPointer + 3, 1)).warnings).toEqual([
      expect.stringContaining('some patterns'),
    ]);
    expect(load(patched(xm({ rows: ROWS }), 72, 9)).warnings).toEqual([expect.stringContaining('some instruments')]);
  });

  test.each(Object.values(WRITERS))('a loop past the end is shortened', (write) => {
    const { warnings, samples } = load(write({ rows: ROWS, samples: [{ data: sine(64), loop: [16, 200] }] }));
    expect([warnings, samples[0].loop.end]).toEqual([[expect.stringContaining('runs past its end')], 64]);
  });

  test('short XM pattern data, and an order without a pattern, are only warned of', () => {
    expect(load(patched(xm({ rows: ROWS }), 336 + 5, 9)).warnings).toEqual([
      expect.stringContaining('pattern 0 has less data'),
    ]);
    expect(load(it({ rows: ROWS, orders: [7, 0] }))).toMatchObject({
      orders: [-1, 0],
      warnings: [expect.stringContaining('skipped')],
    });
  });

  test('headers that contradict the format are corrupt', () => {
    for (const file of [
      patched(xm({ rows: ROWS }), 68, 0),
      it({ rows: ROWS, orders: [255] }),
      patched(it({ rows: ROWS }), 35, 9),
    ])
      expect(() => importModule(file)).toThrow(failure('corrupt'));
  });

  test('a small file cannot ask for gigabytes', () => {
    const emptyPattern = Buffer.of(9, 0, 0, 0, 0, 0, 4, 0, 0);
    const header = patched(xm({ rows: ROWS }).subarray(0, 336), 68, 127, 0, 255, 0);
    expect(() => importModule(Buffer.concat([header, ...Array(255).fill(emptyPattern)]))).toThrow(
      failure('limit-exceeded'),
    );
  });

  test('what is not played is named', () => {
    expect(load(s3m({ rows: ROWS, samples: [{ ...TONE, type: 2 }] })).warnings).toEqual([
      expect.stringContaining('AdLib'),
    ]);
    expect(load(it({ rows: ROWS, instruments: [{ midi: 1 }] })).warnings).toEqual([expect.stringContaining('MIDI')]);
    const withPlugin = Buffer.concat([xm({ rows: ROWS }), Buffer.from('FX00\x04\0\0\0OMXD')]);
    expect(load(withPlugin).warnings).toEqual([expect.stringContaining('plug-in')]);
  });
});

describe('fuzzing', () => {
  const small = (samples = [TONE]) =>
    samples.map((sample) => ({ ...sample, data: sample.data.slice(0, 64), loop: sample.loop && [0, 64] }));
  const filesOf = (format) =>
    EFFECT_CASES[format].map(([, rows, , options = {}]) =>
      WRITERS[format]({ rows, ...options, samples: small(options.samples) }),
    );
  const output = new Float32Array(2 * 3000);

  function play(bytes) {
    const sequencer = new Sequencer({ sampleRate: 4000, looping: true, importers: [importModule] });
    sequencer.play(bytes);
    expect(sequencer.render(output)).toBe(3000);
    expect(output.every(Number.isFinite)).toBe(true);
  }

  test.each(Object.keys(WRITERS))('any %s file plays or is refused', (format) => fuzz(filesOf(format), play));
  test('so is any 15-sample module', () => fuzz([mod({ rows: ROWS, tag: '', samples: small() })], play, 100));
  test('and any package', () =>
    fuzz(
      Object.keys(WRITERS)
        .flatMap(filesOf)
        .map((file) => importModule(file)),
      play,
      1000,
    ));

  test('whatever an importer writes can be read', () =>
    fuzz(Object.keys(WRITERS).flatMap(filesOf), (file) => {
      const imported = importModule(file);
      if (imported) expect(() => new SongPackage(imported)).not.toThrow();
    }));
});

test("eight channels that are tagged M.K., as by Mod's Grave, are told by the file's size", () => {
  const eight = (tag) => mod({ rows: ['C-5 01||||G-5 01|E-6 01', ''], channels: 8, tag });
  expect(importMod(eight('M.K.'))).toEqual(importMod(eight('8CHN')));
  expect(importMod(Buffer.concat([eight('M.K.'), Buffer.of(0)]))).toEqual(importMod(eight('8CHN')));
  expect(load(Buffer.concat([mod({ rows: ROWS }), Buffer.alloc(1024)])).channels).toHaveLength(4);
});

test("a fixed macro's z is its parameter, which may be any byte of a message", () => {
  const song = load(it({ rows: ['C-5 01 ZF0'], macros: [...Array(16 + 0x70).fill(''), 'zF00010 F0z0160'] }));
  expect(song.macros[16 + 0x70]).toEqual([
    { target: 'cutoff', source: '#', constant: 0x10 },
    { target: 'resonance', source: '#', constant: 0x60 },
  ]);
});
