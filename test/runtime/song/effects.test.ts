import { describe, expect, test } from 'vitest';
import { EFFECTS, UNITY_GAIN } from '../../../src/formats/song.js';
import { importModule, Sequencer, SongPackage } from '../../../src/runtime/song/index.js';
import { FRACTION_BITS } from '../../../src/runtime/song/mixer/layout.js';
import { Mixer } from '../../../src/runtime/song/mixer/mixer.js';

import { Player } from '../../../src/runtime/song/player/player.js';
import { Timeline } from '../../../src/runtime/song/player/timeline.js';
import { EFFECT_CASES } from './effect-cases.js';
import { mod, WRITERS } from './modules.js';

const RATE = 44100;

const SETTINGS = {
  sampleRate: RATE,
  masterSpeed: 80,
  masterPitch: 80,
  maxVoices: 256,
  clickRemoval: false,
  mutedChannels: [],
};

/** What the mixer is told of the first channel on each tick. */
function trace(file) {
  const { song, memory } = new SongPackage(importModule(file));
  const player = new Player(song, memory, SETTINGS, song.tunes[0]);
  const isSquareRoot = song.rules.panLaw === 'squareRoot';
  const ticks = [];
  while (!(player.time.isOnLastRow && player.time.isLastTick)) {
    player.tick();
    const { gain, head, filter } = player.channels[0].voice;
    const [left, right] = [gain.left, gain.right].map(
      (side) => (Math.abs(side * UNITY_GAIN) / song.gain) ** (isSquareRoot ? 2 : 1),
    );
    const heard = player.voices.slice(0, player.voiceCount);
    ticks.push({
      volume: 64 * (left + right) ** (isSquareRoot ? 0.5 : 1),
      pan: (256 * right) / (left + right),
      surround: gain.right < 0,
      hertz: (head.step * RATE) / 2 ** FRACTION_BITS,
      frame: Math.round(head.index / 100) * 100,
      cutoff: filter.cutoff,
      resonance: filter.resonance,
      voices: heard.filter((voice) => !voice.gain.isSilent).length,
      tempos: Math.round((RATE * 2.5) / player.tickFrames),
      place: player.time.tick === 0 ? `${player.time.order}.${player.time.row}` : [],
    });
    for (const voice of heard) new Mixer().skip(voice, player.tickFrames);
  }
  return ticks;
}

describe.each(Object.entries(EFFECT_CASES))('%s', (format, cases) => {
  test.each(cases)('%s', (_, rows, { places, ...expected }, options = {}) => {
    const ticks = trace(WRITERS[format]({ rows, ...options }));
    if (places) expect(ticks.flatMap(({ place }) => place).join(' ')).toBe(places);
    for (const [name, values] of Object.entries(expected)) {
      // The smallest step of any slide is 0.06%.
      const near = (actual, index) =>
        Math.abs(actual - values[index]) <= values[index] * 4e-4 ? values[index] : actual;
      expect(ticks.map((tick) => tick[name]).map(near), name).toEqual(values);
    }
  });
});

const INVERTING = mod({ rows: ['C-5 01 EFF', '', ''], samples: [{ data: new Int8Array(8).fill(64), loop: [0, 8] }] });

test('MOD EFx inverts a loop frame by frame, and leaves the package as it was', () => {
  const song = new SongPackage(importModule(INVERTING));
  const sequencer = new Sequencer({ interpolation: 'nearest', clickRemoval: false });
  const sharesInverted = () => {
    sequencer.play(song);
    const left = new Float32Array(882);
    return Array.from({ length: 4 }, () => {
      sequencer.render(left, new Float32Array(882));
      return Math.round((8 * left.filter((value) => value < 0).length) / left.length);
    });
  };
  expect(sharesInverted()).toEqual([1, 2, 3, 4]);
  expect(sharesInverted()).toEqual([1, 2, 3, 4]);
});

test('the cases use every effect', () => {
  const files = Object.entries(EFFECT_CASES).flatMap(([format, cases]) =>
    cases.map(([, rows, , options]) => WRITERS[format]({ rows, ...options })),
  );
  const used = new Set(['special']);
  for (const file of [...files, INVERTING]) {
    const { song } = new SongPackage(importModule(file));
    const timeline = new Timeline(song, song.tunes[0], true);
    for (let tick = 0; tick < 32; tick++) {
      timeline.advance();
      for (const { column, effect } of timeline.cells) used.add(column).add(effect);
    }
  }
  expect(EFFECTS.filter((effect) => !used.has(effect))).toEqual([]);
});
