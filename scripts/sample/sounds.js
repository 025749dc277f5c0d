// Writes the sample game's sounds into assets/sounds. Run `node scripts/sample/sounds.js` after changing it.
import { writeFileSync } from 'node:fs';

const RATE = 22050;
const PEAK = 0.7;
const ATTACK_SECONDS = 0.003;

/** An instrument's partials: a multiple of the pitch, and a level. Higher ones die away sooner. */
const WOOD = [
  [1, 1],
  [4, 0.25],
];
const GLASS = [
  [1, 1],
  [2, 0.35],
  [3, 0.15],
  [5.4, 0.06],
];
const REED = [
  [1, 1],
  [2, 0.2],
  [3, 0.3],
  [5, 0.1],
];

/** Pitches are MIDI note numbers, times are seconds, and `bend` is semitones over the note's length. */
const SOUNDS = {
  bounce: [{ voice: WOOD, pitch: 67, at: 0, length: 0.12, bend: -2 }],
  brick: [
    { voice: GLASS, pitch: 79, at: 0, length: 0.12 },
    { voice: GLASS, pitch: 84, at: 0.04, length: 0.2 },
  ],
  lose: [
    { voice: REED, pitch: 63, at: 0, length: 0.3 },
    { voice: REED, pitch: 60, at: 0.16, length: 0.3 },
    { voice: REED, pitch: 55, at: 0.32, length: 0.6, bend: -2 },
  ],
  win: [72, 76, 79, 84].map((pitch, i) => ({ voice: GLASS, pitch, at: 0.1 * i, length: 0.5 + 0.1 * i })),
};

function play(mix, { voice, pitch, at, length, bend = 0 }) {
  const frames = Math.floor(length * RATE);
  for (let i = 0, phase = 0; i < frames; i++) {
    const progress = i / frames;
    const attack = Math.min(1, i / (ATTACK_SECONDS * RATE));
    phase += (2 * Math.PI * 440 * 2 ** ((pitch + bend * progress - 69) / 12)) / RATE;
    for (const [multiple, level] of voice) {
      mix[Math.floor(at * RATE) + i] += attack * level * (1 - progress) ** (2 + multiple) * Math.sin(multiple * phase);
    }
  }
}

function wav(mix) {
  const gain = (PEAK * 32767) / Math.max(...mix.map(Math.abs));
  const data = Buffer.from(Int16Array.from(mix, (sample) => Math.round(gain * sample)).buffer);
  const numbers = (Type, ...values) => Buffer.from(Type.from(values).buffer);
  const chunk = (name, ...parts) =>
    Buffer.concat([Buffer.from(name), numbers(Uint32Array, Buffer.concat(parts).length), ...parts]);
  const monoPcm16 = [numbers(Uint16Array, 1, 1), numbers(Uint32Array, RATE, 2 * RATE), numbers(Uint16Array, 2, 16)];
  return chunk('RIFF', Buffer.from('WAVE'), chunk('fmt ', ...monoPcm16), chunk('data', data));
}

for (const [name, notes] of Object.entries(SOUNDS)) {
  const mix = new Float64Array(Math.ceil(RATE * Math.max(...notes.map(({ at, length }) => at + length))));
  for (const note of notes) play(mix, note);
  writeFileSync(new URL(`../../assets/sounds/${name}.wav`, import.meta.url), wav(mix));
}
