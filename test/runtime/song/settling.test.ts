import fc from 'fast-check';
import { expect, test } from 'vitest';
import { importModule, Sequencer } from '../../../src/runtime/song/index.js';
import { it } from './modules.js';
import { anyModule } from './random-modules.js';

/** Shorter than any tick at this rate. */
const PIECE = 8;
const PIECES = 400;

const CHANGES = [
  (sequencer) => sequencer.set({ masterPitch: 100 }),
  (sequencer) => sequencer.set({ masterSpeed: 60 }),
  (sequencer) => sequencer.set({ clickRemoval: false }),
  (sequencer) => sequencer.set({ maxVoices: 1 }),
  (sequencer) => sequencer.set({ maxVoices: 256 }),
  (sequencer) => sequencer.muteChannel(0, !sequencer.isChannelMuted(0)),
  (sequencer) => sequencer.jumpToOrder(0, 3),
  (sequencer) => Object.assign(sequencer, { sampleRate: 3000 }),
];

function play(song, changes, skips) {
  const sequencer = new Sequencer({ sampleRate: 2000, looping: true });
  sequencer.play(song);
  const output = new Float32Array(2 * PIECE * PIECES);
  for (let piece = 0; piece < PIECES; piece++) {
    for (const [at, change] of changes) if (at === piece) change(sequencer);
    if (!skips) sequencer.settings.hasChanged = true;
    sequencer.render(output.subarray(2 * PIECE * piece, 2 * PIECE * (piece + 1)));
  }
  return output;
}

function firstDifference(file, changes) {
  const [skipping, thorough] = [true, false].map((skips) => play(importModule(file), changes, skips));
  return skipping.findIndex((value, at) => value !== thorough[at]);
}

test('passing over settled channels gives the samples that working out every tick gives', () => {
  const changes = fc.array(fc.tuple(fc.nat(PIECES), fc.constantFrom(...CHANGES)), { maxLength: 4 });
  fc.assert(
    fc.property(anyModule, changes, (file, made) => firstDifference(file, made) === -1),
    { numRuns: 400 },
  );
});

test("a jump brings that place's global volume to a held note", () => {
  const file = it({ rows: ['C-5 01', '', '|V20', '', '', ''] });
  expect(firstDifference(file, [[12, (sequencer) => sequencer.jumpToOrder(0, 3)]])).toBe(-1);
});

test('a held note fades once its envelope has run out', () => {
  // biome-ignore format: ticks and values
  const points = [[0, 64], [2, 32]];
  const file = it({ rows: ['C-5 01', '', '', ''], instruments: [{ volume: { points }, fadeOut: 100 }] });
  expect(firstDifference(file, [])).toBe(-1);
});
