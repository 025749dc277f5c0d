// Sparse random patterns, so that notes are held between one effect and the next.
import fc from 'fast-check';
import { sine, TONE, WRITERS } from './modules.js';

const LETTERS = {
  mod: '012345679ACEF',
  s3m: 'DEFGHIJKLOQRSTUVX',
  xm: '0123456789ACEGHKLPRT',
  it: 'DEFGHIJKLMNOPQRSTUVWXYZ',
};
const ENDINGS = { mod: [], s3m: ['^^^'], xm: ['==='], it: ['===', '^^^', '~~~'] };
const SAMPLES = [
  TONE,
  { data: sine(900, 20) },
  {
    data: Int16Array.from(sine(50, 17), (value) => value * 301),
    loop: [10, 50],
    pingPong: true,
    vibrato: [9, 9, 9, 0],
  },
];

const rarely = (arbitrary, odds) => fc.oneof({ arbitrary: fc.constant(''), weight: odds }, { arbitrary, weight: 1 });
const hex = (max) => fc.nat(max).map((value) => value.toString(16).padStart(2, '0'));
const range = fc.option(fc.constantFrom([0, 0], [1, 1], [0, 2], [1, 2]), { nil: undefined, freq: 2 });
const envelope = fc.option(
  fc.record({
    // biome-ignore format: ticks and values
    points: fc.constantFrom([[0, 32], [2, 10], [7, 20]], [[0, 30], [1, 30], [9, 0]]),
    loop: range,
    sustain: range,
    isFilter: fc.boolean(),
  }),
  { nil: undefined, freq: 2 },
);
const instrument = fc.record({
  volume: envelope,
  pan: envelope,
  pitch: envelope,
  action: fc.nat(3),
  fadeOut: fc.constantFrom(0, 200),
});

function moduleOf(format) {
  const cell = fc.tuple(
    rarely(fc.constantFrom('C-5 01', 'G-5 02', 'E-6 03', 'A-4', '01', ...ENDINGS[format]), 2),
    rarely(
      hex(format === 'xm' ? 255 : 64).map((byte) => `v${byte}`),
      4,
    ),
    rarely(
      fc.tuple(fc.constantFrom(...LETTERS[format]), hex(255)).map((parts) => parts.join('')),
      3,
    ),
  );
  const row = fc.tuple(cell, cell).map((cells) => cells.map((words) => words.join(' ')).join('|'));
  const instruments = fc.tuple(instrument, instrument, instrument);
  return fc
    .record({
      rows: fc.array(row, { minLength: 12, maxLength: 12 }),
      instruments: format === 'it' ? fc.option(instruments, { nil: undefined }) : instruments,
    })
    .map((spec) => WRITERS[format]({ ...spec, samples: SAMPLES }));
}

export const anyModule = fc.oneof(...Object.keys(LETTERS).map(moduleOf));
