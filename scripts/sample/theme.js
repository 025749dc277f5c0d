// Composes assets/music/theme.mod, the sample game's tune, and synthesises its instruments.
import { mkdirSync, writeFileSync } from 'node:fs';

const ROWS = 64;
const CHANNELS = 4;
const BAR = 16;
const TEMPO = 112;
/** ProTracker's three octaves. A 32-frame wave played at C-2 is close to middle C. */
// biome-ignore format: an octave to a line
const PERIODS = [
  856, 808, 762, 720, 678, 640, 604, 570, 538, 508, 480, 453,
  428, 404, 381, 360, 339, 320, 302, 285, 269, 254, 240, 226,
  214, 202, 190, 180, 170, 160, 151, 143, 135, 127, 120, 113,
];
const SEMITONES = { c: 0, d: 2, e: 4, f: 5, g: 7, a: 9, b: 11 };
const [VIBRATO, SLIDE, VOLUME, SPEED] = [0x4, 0xa, 0xc, 0xf];

// Eighth notes, a bar to a line; "-" holds.
const MELODY = `
  e2 -  g2 -  c3 -  b2 g2
  a2 -  -  e2 a2 -  g2 e2
  f2 -  a2 -  c3 -  a2 f2
  g2 -  -  -  d2 e2 f2 d2
  e2 -  g2 -  c3 -  d3 e3
  c3 -  -  a2 e2 -  a2 c3
  d3 -  c3 a2 b2 -  g2 b2
  c3 -  -  -  -  -  -  -`;
// A chord for each half bar: C Am F G, then C Am F-G C.
const [C, Am, F, G] = ['c2 e2 g2', 'a1 c2 e2', 'f1 a1 c2', 'g1 b1 d2'].map((chord) => chord.split(' '));
const CHORDS = [C, C, Am, Am, F, F, G, G, C, C, Am, Am, F, G, C, C];

const sine = (cycles) => Math.sin(2 * Math.PI * cycles);
const wave = (length, shape) => Int8Array.from({ length }, (_, i) => Math.round(120 * shape(i / length, i)));
let seed = 1;
const noise = () => {
  seed = (seed * 75 + 74) % 65537;
  return seed / 32768 - 1;
};

const INSTRUMENTS = {
  flute: { volume: 44, loops: true, data: wave(32, (t) => 0.8 * sine(t) + 0.2 * sine(2 * t) + 0.12 * sine(3 * t)) },
  bass: { volume: 48, loops: true, data: wave(128, (t) => 0.8 * sine(t) + 0.3 * sine(2 * t)) },
  harp: { volume: 24, data: wave(2560, (t, i) => (0.7 * sine(i / 32) + 0.3 * (1 - t) * sine(i / 16)) * (1 - t) ** 2) },
  kick: { volume: 44, data: wave(1024, (t) => sine(6 * t + 3 * (1 - (1 - t) ** 4)) * (1 - t) ** 2) },
  brush: { volume: 18, data: wave(1536, (t) => noise() * (1 - t) ** 3) },
  hat: { volume: 7, data: wave(384, (t) => noise() * (1 - t) ** 2) },
};

const cells = Buffer.alloc((CHORDS.length / 2) * BAR * CHANNELS * 4);

function play(row, channel, note, instrument) {
  const at = (row * CHANNELS + channel) * 4;
  cells.writeUInt16BE(PERIODS[SEMITONES[note[0]] + 12 * (note[1] - 1)], at);
  cells[at + 2] = (Object.keys(INSTRUMENTS).indexOf(instrument) + 1) << 4;
}

function effect(row, channel, command, param) {
  const at = (row * CHANNELS + channel) * 4;
  cells[at + 2] |= command;
  cells[at + 3] = param;
}

for (const [eighth, note] of MELODY.trim().split(/\s+/).entries()) {
  if (note === '-') effect(2 * eighth, 0, VIBRATO, 0x52);
  else play(2 * eighth, 0, note, 'flute');
  effect(2 * eighth + 1, 0, SLIDE, 0x02);
}
for (const [half, [root, third, fifth]] of CHORDS.entries()) {
  const start = (half * BAR) / 2;
  for (const [step, note] of [root, fifth, third, fifth].entries()) play(start + 2 * step, 1, note, 'harp');
  play(start, 2, root, 'bass');
  for (let row = 1; row < 5; row++) effect(start + row, 2, SLIDE, 0x01);
  play(start + 6, 2, half % 2 ? fifth : root, 'bass');
  effect(start + 6, 2, VOLUME, 32);
  for (const [step, drum] of ['kick', 'hat', 'brush', 'hat'].entries())
    play(start + 2 * step, 3, drum === 'kick' ? 'c2' : 'c3', drum);
}
effect(0, 3, SPEED, TEMPO);

const header = Buffer.alloc(1084);
header.write('rezkit theme');
for (let index = 0; index < 31; index++) {
  const [name, { volume = 0, loops, data = [] }] = Object.entries(INSTRUMENTS)[index] ?? ['', {}];
  const at = 20 + 30 * index;
  header.write(name, at);
  header.writeUInt16BE(data.length / 2, at + 22);
  header[at + 25] = volume;
  header.writeUInt16BE(loops ? data.length / 2 : 1, at + 28);
  // The Amiga repeats the first two frames of a sample that has ended.
  if (!loops) data.fill(0, 0, 2);
}
header[950] = cells.length / (ROWS * CHANNELS * 4);
for (let order = 0; order < header[950]; order++) header[952 + order] = order;
header.write('M.K.', 1080);

const folder = new URL('../../assets/music/', import.meta.url);
const samples = Object.values(INSTRUMENTS).map(({ data }) => Buffer.from(data.buffer));
mkdirSync(folder, { recursive: true });
writeFileSync(new URL('theme.mod', folder), Buffer.concat([header, cells, ...samples]));
