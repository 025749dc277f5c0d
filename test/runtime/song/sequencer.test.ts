import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MemoryManagerHandle } from '../../../src/runtime/memory/index.js';
import { RezFile } from '../../../src/runtime/rez/index.js';
import {
  importMod,
  importModule,
  importXm,
  playSong,
  Sequencer,
  SongPackage,
} from '../../../src/runtime/song/index.js';
import { makeArchive } from '../../support/archive.js';
import { it, mod, sine, TONE, xm } from './modules.js';

const TICK = 882;
const ROW = 4 * TICK;
const STEADY = { data: new Int8Array(64).fill(64), loop: [0, 64] };
/** A centred note at half scale, at a mixing volume of 48/128. */
const STEADY_LEVEL = (0.5 * 48) / 128 / 2;
const steady = importModule(it({ rows: ['C-5 01', '', '', ''], samples: [STEADY] }));
const tone = importModule(it({ rows: ['C-5 01', '', '', ''] }));
const busy = importModule(
  it({
    rows: ['C-5 01 Z40|G-6 02 H46', 'E-5 01 D03|X20', 'G-5 01 T40|=== S91', 'C-6 01 Q32|C-3 02 F10'],
    instruments: [{ action: 3, fadeOut: 100 }, {}],
    samples: [{ data: sine(900, 20) }, { data: sine(50, 17), loop: [10, 50], pingPong: true }],
  }),
);
const twoPatterns = importModule(
  it({
    patterns: [
      ['C-5 01', 'A02'],
      ['E-5 01', 'B01'],
    ],
  }),
);

function start(song, options = {}) {
  const sequencer = new Sequencer(options);
  sequencer.play(song);
  return sequencer;
}

function pull(sequencer, frames, Type = Float32Array) {
  const output = new Type(2 * frames);
  sequencer.render(output);
  return output;
}

const side = (samples, which) => samples.filter((_, index) => index % 2 === which);
const peak = (samples) => samples.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const crossings = (samples) => side(samples, 0).filter((value, index, all) => value > 0 && all[index - 1] <= 0).length;
const failure = (code) => expect.objectContaining({ name: 'RezError', code });

describe('pulling samples', () => {
  test('gives the same ones whatever the buffer sizes, even while another sequencer plays', () => {
    const options = { looping: true, reverbSize: 30, microDelayDuration: 3 };
    const whole = pull(start(busy, options), 40_000, Int16Array);
    fc.assert(
      fc.property(fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 5, maxLength: 13 }), (sizes) => {
        const [sequencer, other] = [start(busy, options), start(tone)];
        const pieces = sizes.flatMap((size) => [...pull(other, 7).slice(0, 0), ...pull(sequencer, size, Int16Array)]);
        expect(
          Buffer.from(Int16Array.from(pieces).buffer).equals(Buffer.from(whole.buffer, 0, pieces.length * 2)),
        ).toBe(true);
      }),
      { numRuns: 20 },
    );
  });

  test('writes 8-bit, 16-bit, float and separate sides', () => {
    expect(pull(start(steady), 100).at(-1)).toBeCloseTo(STEADY_LEVEL, 6);
    expect(pull(start(steady), 100, Int16Array).at(-1)).toBe(STEADY_LEVEL * 32768);
    expect(pull(start(steady), 100, Uint8Array).at(-1)).toBe(128 + STEADY_LEVEL * 128);
    const [left, right] = [new Float32Array(ROW * 2), new Float32Array(ROW * 2)];
    start(busy).render(left, right);
    expect([left, right]).toEqual([0, 1].map((which) => side(pull(start(busy), ROW * 2), which)));
    expect(() => start(busy).render(new Int32Array(2))).toThrow(failure('invalid-argument'));
  });

  test('clips whole numbers instead of wrapping them', () => {
    const loud = importModule(it({ rows: [Array(16).fill('C-5 01').join('|')], samples: [STEADY] }));
    expect(pull(start(loud), 100, Int16Array).at(-1)).toBe(32767);
    expect(pull(start(loud, { surround: true }), 100, Uint8Array).at(-2)).toBe(0);
  });

  test('ends on the frame, fills the rest with silence and says so once', () => {
    const sequencer = start(steady);
    let ends = 0;
    sequencer.onEnd = () => ends++;
    const output = new Uint8Array(10 * ROW);
    expect(sequencer.render(output)).toBe(4 * ROW);
    expect(new Set(output.subarray(8 * ROW))).toEqual(new Set([128]));
    expect([sequencer.render(output), sequencer.isPlaying, ends, sequencer.duration]).toEqual([0, false, 1, 0.32]);
    sequencer.play();
    expect(sequencer.render(output)).toBe(4 * ROW);
  });

  test('interpolates by the nearest frame, a line or a cubic', () => {
    const spike = importModule(
      it({ rows: ['C-5 01'], samples: [{ data: Int8Array.of(0, 0, 64, 0, 0, 0), rate: 22050 }] }),
    );
    const shape = (interpolation) =>
      Array.from(
        side(pull(start(spike, { interpolation, clickRemoval: false }), 8), 0),
        (value) => value / STEADY_LEVEL,
      );
    expect(shape('nearest')).toEqual([0, 0, 0, 0, 1, 1, 0, 0]);
    expect(shape('linear')).toEqual([0, 0, 0, 0.5, 1, 0.5, 0, 0]);
    expect(shape('cubic')).toEqual([0, -1 / 16, 0, 9 / 16, 1, 9 / 16, 0, -1 / 16]);
  });

  test.each([
    ['a forward loop', { loop: [1, 4] }, [1, 2, 3, 4, 2, 3, 4, 2, 3, 4]],
    ['a ping-pong loop', { loop: [1, 4], pingPong: true }, [1, 2, 3, 4, 4, 3, 2, 3, 4, 4]],
    ['no loop', {}, [1, 2, 3, 4, 5, 0, 0, 0, 0, 0]],
  ])('plays %s frame by frame', (_, loop, frames) => {
    for (const data of [Int8Array.of(1, 2, 3, 4, 5), Int16Array.of(256, 512, 768, 1024, 1280)]) {
      const song = importModule(it({ rows: ['C-5 01'], samples: [{ data, rate: 44100, ...loop }] }));
      expect(
        Array.from(side(pull(start(song, { clickRemoval: false }), 10, Int16Array), 0), (value) => value / 48),
      ).toEqual(frames);
    }
  });

  test('any loop at any rate plays the frames that a plain walk through it gives', () => {
    const data = Int8Array.from({ length: 1500 }, (_, i) => i * 7);
    const shape = fc.record({
      first: fc.nat(1000),
      // Ticks at these rates cross 441, 882 and 1,764 frames.
      length: fc.oneof(fc.integer({ min: 2, max: 500 }), fc.constantFrom(441, 444)),
      pingPong: fc.boolean(),
      step: fc.constantFrom(0.5, 1, 2, 3),
    });
    const property = fc.property(shape, ({ first, length, pingPong, step }) => {
      const song = importModule(
        it({ rows: ['C-5 01'], samples: [{ data, loop: [first, first + length], pingPong, rate: 44100 * step }] }),
      );
      const indexAt = (walked) => {
        const turn = (walked - first) % (pingPong ? 2 * length - 1 : length);
        return walked < first ? walked : first + (turn < length ? turn : 2 * length - 1 - turn);
      };
      const heard = side(pull(start(song, { interpolation: 'nearest', clickRemoval: false }), ROW, Int16Array), 0);
      expect(heard.findIndex((value, frame) => value !== 48 * data[indexAt(Math.floor(frame * step))])).toBe(-1);
    });
    fc.assert(property, { numRuns: 300 });
  });

  test('keeps the sides of a stereo sample apart', () => {
    const data = new Int8Array(128).fill(64, 0, 64).fill(-32, 64);
    const song = importModule(it({ rows: ['C-5 01'], samples: [{ data, isStereo: true, loop: [0, 64] }] }));
    expect([...pull(start(song), 100).slice(-2)]).toEqual([STEADY_LEVEL, -STEADY_LEVEL / 2]);
  });

  test('the filter takes away what is above its cutoff, and resonance lifts what is at it', () => {
    const level = (effects) =>
      peak(pull(start(importModule(it({ rows: [`C-5 01 ${effects[0]}`, effects[1]] }))), 2 * ROW).slice(-TICK));
    const open = level(['', '']);
    // Cutoff 24 is 262 Hz, the note's own frequency, and cutoff 0 an octave lower. Resonance 32 adds 6 dB.
    expect(level(['Z00', '']) / open).toBeCloseTo(1 / Math.hypot(2 ** 2 - 1, 2), 1);
    expect(level(['Z18', '']) / open).toBeCloseTo(1, 1);
    expect(level(['Z18', 'Z84']) / open).toBeCloseTo(2, 0.5);
  });

  test('click removal smooths the start, a cut, the end of a sample and the end of the song', () => {
    const song = importModule(
      it({ rows: ['C-5 01', '^^^', 'C-5 02', '', 'C-5 01'], samples: [STEADY, { data: STEADY.data }] }),
    );
    const largestStep = (clickRemoval) =>
      peak(side(pull(start(song, { clickRemoval }), 6 * ROW), 0).map((value, i, all) => value - (all[i - 1] ?? 0)));
    expect(largestStep(false)).toBe(STEADY_LEVEL);
    expect(largestStep(true)).toBeLessThanOrEqual(STEADY_LEVEL / 16);
  });
});

describe('settings', () => {
  test('volume, surround, micro delay and reverb', () => {
    const last = (options, frames) =>
      [...pull(start(steady, options), frames).slice(-2)].map((value) => +(value / STEADY_LEVEL).toFixed(4));
    expect(last({}, 5000)).toEqual([1, 1]);
    expect(last({ volume: 51 }, 100)).toEqual([0.2, 0.2]);
    expect(last({ surround: true }, 100)).toEqual([-1, 1]);
    expect([last({ microDelayDuration: 10 }, 441), last({ microDelayDuration: 10 }, 500)]).toEqual([
      [1, 0],
      [1, 1],
    ]);
    expect([4400, 4500, 9000].map((frames) => last({ reverbSize: 100, reverbStrength: 50 }, frames)[0])).toEqual([
      1, 1.5, 1.75,
    ]);
    expect(last({ reverbSize: 24, reverbStrength: 50 }, 5000)).toEqual([1, 1]);
  });

  test('master speed and pitch are independent, and the sample rate changes neither', () => {
    const played = (options) => {
      const output = new Float32Array(16 * ROW);
      return [start(tone, options).render(output), crossings(output)];
    };
    // 8,363 Hz over 32 frames, for 0.32 s.
    expect(played({})).toEqual([4 * ROW, 84]);
    expect(played({ masterSpeed: 160 })).toEqual([2 * ROW, 42]);
    expect(played({ masterPitch: 40 })).toEqual([4 * ROW, 42]);
    expect(played({ sampleRate: 22050 })).toEqual([2 * ROW, 84]);
  });

  test('muting a channel, or allowing one voice, leaves the other as it would be alone', () => {
    const both = importModule(it({ rows: ['C-5 01 v10|G-5 01'] }));
    const alone = pull(start(importModule(it({ rows: ['|G-5 01'] }))), ROW);
    const muted = start(both);
    muted.muteChannel(0);
    expect([muted.isChannelMuted(0), pull(muted, ROW)]).toEqual([true, alone]);
    expect(pull(start(both, { maxVoices: 1 }), ROW)).toEqual(alone);
    expect(pull(start(both), ROW)).not.toEqual(alone);
  });

  test.each([
    { volume: 256 },
    { volume: Number.NaN },
    { sampleRate: 0 },
    { interpolation: 'sinc' },
    { maxVoices: 0 },
    { reverbStrength: 71 },
    { loop: true },
    { play: 1 },
  ])('refuses %o', (options) => expect(() => new Sequencer(options)).toThrow(failure('invalid-argument')));

  test("Burgerlib's note helpers", () => {
    expect(
      [
        [40, 2],
        [3, -4],
        [90, 12],
      ].map(([note, offset]) => Sequencer.addNoteSaturate(note, offset)),
    ).toEqual([42, 0, 95]);
    expect([[0], [48], [55], [48, 16726]].map((args) => Sequencer.getNotePeriod(...args))).toEqual([
      27392, 1712, 1140, 856,
    ]);
  });
});

describe('moving through a song', () => {
  const rowsOf = (sequencer, frames) => {
    const rows = [];
    sequencer.onRow = (order, row) => rows.push(`${order}.${row}`);
    pull(sequencer, frames);
    return rows.join(' ');
  };

  test('pause keeps the place; stop and reset go back', () => {
    const expected = pull(start(busy), 2000);
    const sequencer = start(busy);
    pull(sequencer, 1000);
    sequencer.pause();
    expect([peak(pull(sequencer, 500)), sequencer.isPaused, sequencer.position]).toEqual([
      0,
      true,
      expect.closeTo(1000 / 44100, 9),
    ]);
    sequencer.resume();
    expect(pull(sequencer, 1000)).toEqual(expected.slice(2000));
    sequencer.reset();
    expect(pull(sequencer, 2000)).toEqual(expected);
    sequencer.stop();
    expect([peak(pull(sequencer, 500)), sequencer.isPlaying, sequencer.position]).toEqual([0, false, 0]);
    expect(() => new Sequencer().play()).toThrow(failure('invalid-state'));
  });

  test('a song that jumps back for ever ends, unless it is looping', () => {
    expect(rowsOf(start(twoPatterns), 9 * ROW)).toBe('0.0 0.1 1.0 1.1');
    const looping = start(twoPatterns, { looping: true });
    expect(rowsOf(looping, 4 * ROW)).toBe('0.0 0.1 1.0 1.1 1.0 1.1 1.0');
    expect(looping.position).toBeCloseTo(0.16, 9);
    looping.looping = false;
    expect(rowsOf(looping, 9 * ROW)).toBe('1.1');
  });

  test('pattern loops that never finish, or would take years, end too', () => {
    expect(start(importModule(mod({ rows: ['E60', 'E61', 'E61', ''] }))).duration).toBeLessThan(1);
    const nested = Array.from({ length: 12 }, (_, channel) => `${'|'.repeat(channel)}E6F`);
    expect(start(importModule(xm({ rows: nested, channels: 12, speed: 31 }))).duration).toBeCloseTo(2 ** 20 / 50, -1);
  });

  test('seek gives the samples that playing would have', () => {
    const song = importModule(xm({ rows: ['C-5 01 448|E-5 01', 'A02|204', 'G-5 01 F40', '|===', ''] }));
    const whole = pull(start(song), 20_000);
    for (const frame of [0, 1, TICK, 5000, 12_345]) {
      const sequencer = start(song);
      pull(sequencer, 777);
      sequencer.seek(frame / 44100);
      expect(sequencer.position).toBeCloseTo(frame / 44100, 9);
      expect(peak(pull(sequencer, 3000).map((value, i) => value - whole[2 * frame + i]))).toBeLessThan(1e-7);
    }
  });

  test('seeking past the end ends the song, or wraps into its loop', () => {
    const [once, looping] = [start(twoPatterns), start(twoPatterns, { looping: true })];
    for (const sequencer of [once, looping]) sequencer.seek(0.2 + 0.08 * 1000 + 0.05);
    expect([once.render(new Int16Array(2)), looping.position]).toEqual([0, expect.closeTo(0.17, 4)]);
  });

  test('a jump takes the speed that the song has there, and can come from the row callback', () => {
    const sequencer = start(twoPatterns);
    sequencer.onRow = (order) => order === 0 && sequencer.jumpToOrder(1);
    expect(sequencer.render(new Int16Array(8 * ROW))).toBe(4 * TICK);
    sequencer.onRow = () => sequencer.jumpToOrder(0);
    sequencer.play();
    expect(sequencer.render(new Int16Array(8 * ROW))).toBe(4 * ROW);
    expect(() => sequencer.jumpToOrder(2)).toThrow(failure('invalid-argument'));
  });

  test('a tune behind the end mark has its own length and loop', () => {
    const sequencer = start(
      importModule(it({ patterns: [['C-5 01'], ['E-5 01', '', '']], orders: [0, 255, 254, 1] })),
      { looping: true },
    );
    expect(sequencer.duration).toBe(0.08);
    sequencer.jumpToOrder(3);
    expect([sequencer.duration, rowsOf(sequencer, 4 * ROW)]).toEqual([0.24, '3.0 3.1 3.2 3.0']);
    sequencer.reset();
    expect([sequencer.duration, sequencer.order]).toEqual([0.08, 0]);
  });

  test('a callback may change or drop the song', () => {
    const sequencer = start(steady);
    sequencer.onEnd = () => sequencer.play(twoPatterns);
    sequencer.onRow = (order) => order === 1 && sequencer.disposeSong();
    expect(sequencer.render(new Int16Array(20 * ROW))).toBe(5.5 * ROW);
  });
});

describe('where songs come from', () => {
  const file = mod({ rows: ['C-5 01', 'E-5 01'] });

  test('a module needs its importer, and a bad song leaves the old one playing', () => {
    const sequencer = start(tone, { importers: [importXm] });
    expect(() => sequencer.play(file)).toThrow(failure('unknown-format'));
    expect(sequencer.isPlaying).toBe(true);
    sequencer.addImporter(importMod);
    sequencer.play(file);
    expect(pull(sequencer, ROW)).toEqual(pull(start(new SongPackage(importMod(file))), ROW));
    expect(sequencer.song).toMatchObject({ title: 'tiny', format: 'mod', channelCount: 4, orderCount: 1 });
  });

  test('bytes are copied, whatever their alignment', () => {
    const song = importModule(
      it({ rows: ['C-5 01'], samples: [{ data: Int16Array.from(TONE.data, (value) => value * 201) }] }),
    );
    const shifted = Buffer.concat([Buffer.of(0), song]).subarray(1);
    const sequencer = start(shifted);
    expect(shifted.equals(song)).toBe(true);
    shifted.fill(0);
    expect(pull(sequencer, ROW)).toEqual(pull(start(song), ROW));
  });

  test('a resource plays from the arena, follows its handle when that moves, and gives it back', async () => {
    const memory = new MemoryManagerHandle({ size: 2 * tone.length, overflow: false });
    const rez = await RezFile.open(
      makeArchive([
        { name: 'tone', data: tone, deflate: true },
        { name: 'junk', data: tone.slice(0, 200) },
      ]),
      { memory },
    );
    const below = memory.allocHandle(1024);
    const sequencer = new Sequencer();
    await sequencer.playRez(rez, 'tone');
    const [, handle] = memory.blocks();
    const first = pull(sequencer, ROW);
    memory.freeHandle(below);
    memory.compactHandles();
    const filler = memory.allocHandle(2048);
    filler.bytes.fill(0x55);
    expect(handle.offset).toBe(0);
    expect([...first, ...pull(sequencer, ROW)]).toEqual([...pull(start(tone), 2 * ROW)]);
    handle.bytes.fill(0);
    expect(peak(pull(sequencer, ROW))).toBe(0);

    memory.freeHandle(filler);
    sequencer.playRezSync(rez, 'tone');
    sequencer.disposeSong();
    expect(() => sequencer.playRezSync(rez, 'junk')).toThrow(failure('truncated'));
    expect(memory.totalAllocatedMemory).toBe(0);
  });

  test('closing the archive or the memory manager leaves a sequencer that can be disposed of', async () => {
    const rez = await RezFile.open(makeArchive([{ data: tone }]));
    const sequencer = new Sequencer();
    await sequencer.playRez(rez, 1);
    await rez.close();
    expect(peak(pull(sequencer, ROW))).toBeGreaterThan(0);
    rez.memory.shutdown();
    sequencer.disposeSong();
    expect(sequencer.song).toBeUndefined();
  });

  test('a slow read does not undo a later choice', async () => {
    const rez = await RezFile.open(new Blob([makeArchive([{ data: tone }])]));
    const sequencer = new Sequencer();
    const reading = sequencer.playRez(rez, 1);
    sequencer.stop();
    await reading;
    expect(sequencer.isPlaying).toBe(false);
  });

  test('playSong says that it needs a browser', () => expect(playSong(tone)).rejects.toThrow(failure('unsupported')));
});
