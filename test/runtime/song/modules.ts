// Writes tiny MOD, S3M, XM and IT files. A row reads like a tracker's: "C-5 01 v40 A0F", with "|" between channels.
// C-5 is middle C in every format; "v" gives the volume column's byte in hex; effects use the format's own letters.
const NOTE_NAMES = ['C-', 'C#', 'D-', 'D#', 'E-', 'F-', 'F#', 'G-', 'G#', 'A-', 'A#', 'B-'];
// biome-ignore format: an octave to a line, from C-4
const PERIODS = [
  856, 808, 762, 720, 678, 640, 604, 570, 538, 508, 480, 453,
  428, 404, 381, 360, 339, 320, 302, 285, 269, 254, 240, 226,
  214, 202, 190, 180, 170, 160, 151, 143, 135, 127, 120, 113,
];
const ROWS = 64;

export const sine = (length, period = 32) =>
  Int8Array.from({ length }, (_, i) => 100 * Math.sin((2 * Math.PI * i) / period));
export const TONE = { data: sine(4096), loop: [0, 4096] };

function parseCell(text = '') {
  const cell = { note: undefined, instrument: 0, volume: undefined, letter: '', param: 0 };
  for (const word of text.trim().split(/\s+/).filter(Boolean)) {
    if (/^[A-G][-#]\d$/.test(word)) cell.note = NOTE_NAMES.indexOf(word.slice(0, 2)) + 12 * word[2];
    else if (/^(===|\^\^\^|~~~)$/.test(word)) cell.note = word;
    else if (word.length === 2) cell.instrument = Number(word);
    else if (word[0] === 'v') cell.volume = Number.parseInt(word.slice(1), 16);
    else Object.assign(cell, { letter: word[0], param: Number.parseInt(word.slice(1), 16) });
  }
  return cell;
}

function parse({
  rows,
  patterns = [rows],
  orders = patterns.map((_, index) => index),
  samples = [TONE],
  speed = 4,
  ...rest
}) {
  const parsed = patterns.map((lines) => lines.map((line) => line.split('|').map(parseCell)));
  return { patterns: parsed, orders, samples, speed, channels: 4, ...rest };
}

/** Bytes from nested lists of numbers, strings and buffers. */
const join = (...parts) =>
  Buffer.concat(parts.flat(9).map((part) => (typeof part === 'number' ? Buffer.of(part) : Buffer.from(part))));
const le = (size, value) => Buffer.from(Array.from({ length: size }, (_, i) => value / 256 ** i));
const be = (size, value) => le(size, value).reverse();
const pad = (size, ...parts) => Buffer.concat([join(...parts)], size);
const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const bytesOf = (data) => Buffer.from(data.buffer, data.byteOffset, data.byteLength);
const letterOf = ({ letter }) => (letter ? letter.charCodeAt(0) - 64 : 0);

/** MOD and S3M patterns have 64 rows, and MOD has no starting speed, so the last channel says both. */
function steer(patterns, channels, breakLetter, speedCell) {
  for (const rows of patterns) if (rows.length < ROWS) rows.at(-1)[channels - 1] ??= parseCell(`${breakLetter}00`);
  if (speedCell) patterns[0][0][channels - 2] ??= parseCell(speedCell);
}

export function mod(spec) {
  const { patterns, orders, samples, speed, channels, tag = 'M.K.', restart = 0 } = parse(spec);
  steer(patterns, channels, 'D', `F0${speed}`);
  const header = ({ data = [], loop = [0, 2], volume = data.length && 64, finetune = 0, length = data.length } = {}) =>
    join(
      pad(22),
      be(2, length / 2),
      finetune & 15,
      volume,
      be(2, tag ? loop[0] / 2 : loop[0]),
      be(2, (loop[1] - loop[0]) / 2),
    );
  const cell = ({ note, instrument, letter, param } = parseCell()) =>
    join(
      be(2, (PERIODS[note - 48] ?? 0) + ((instrument & 16) << 8)),
      (instrument << 4) | Number.parseInt(letter || 0, 16),
      param,
    );
  const part = (rows, first, count) =>
    times(ROWS, (row) => times(count, (channel) => cell(rows[row]?.[first + channel])));
  const isSplit = tag === 'FLT8';
  return join(
    pad(20, 'tiny'),
    times(tag ? 31 : 15, (index) => header(samples[index])),
    [
      orders.length,
      restart,
      pad(
        128,
        orders.map((order) => (isSplit ? 2 * order : order)),
      ),
      tag,
    ],
    patterns.map((rows) => (isSplit ? [part(rows, 0, 4), part(rows, 4, 4)] : part(rows, 0, channels))),
    samples.map(({ data, stored }) => stored ?? bytesOf(data)),
  );
}

/** Lays parts out from `start`, each at a multiple of 16. */
function place(start, parts) {
  const padded = parts.map((part) => pad(Math.ceil(part.length / 16) * 16, part));
  return {
    padded,
    offsets: padded.map((_, index) => padded.slice(0, index).reduce((sum, { length }) => sum + length, start)),
  };
}

export function s3m(spec) {
  const { patterns, orders, samples, speed, channels, flags = 0, version = 0x1320 } = parse(spec);
  steer(patterns, channels, 'C');
  const note = (value) =>
    value === undefined ? 255 : value === '^^^' ? 254 : ((Math.floor(value / 12) - 1) << 4) | (value % 12);
  const cell = (it, channel) =>
    it.volume === undefined
      ? [0xa0 | channel, note(it.note), it.instrument, letterOf(it), it.param]
      : [0xe0 | channel, note(it.note), it.instrument, it.volume, letterOf(it), it.param];
  const packed = patterns.map((rows) =>
    join(
      le(2, 0),
      times(ROWS, (row) => [(rows[row] ?? []).map(cell), 0]),
    ),
  );
  const data = samples.map(({ data }) =>
    bytesOf(data.map((value) => value ^ (data instanceof Int16Array ? 0x8000 : 0x80))),
  );
  const START = 256;
  const { padded, offsets } = place(START + 80 * samples.length, [...packed, ...data]);
  const header = ({ data, loop, volume = 64, rate = 8363, type = 1 }, index) => [
    pad(14, type),
    le(2, offsets[packed.length + index] / 16),
    [data.length, ...(loop ?? [0, 0])].map((value) => le(4, value)),
    [
      volume,
      0,
      0,
      (loop ? 1 : 0) | (data instanceof Int16Array ? 4 : 0),
      pad(8, le(4, rate)),
      pad(36, le(2, 2)),
      'SCRS',
    ],
  ];
  return join(
    pad(
      START,
      [pad(28, 'tiny'), 0x1a, 16, 0, 0],
      [orders.length, samples.length, patterns.length, flags, version, 2].map((value) => le(2, value)),
      ['SCRM', 64, speed, 125, 0xb0, 16, 0, pad(10)],
      times(32, (index) => (index < channels ? (index >> 1) | ((index & 1) << 3) : 255)),
      orders,
      [...times(samples.length, (index) => START + 80 * index), ...offsets.slice(0, packed.length)].map((at) =>
        le(2, at / 16),
      ),
    ),
    samples.map(header),
    padded,
  );
}

export function xm(spec) {
  const {
    patterns,
    orders,
    samples,
    speed,
    channels,
    flags = 1,
    restart = 0,
    instruments = samples.map(() => ({})),
    tracker = 'FastTracker v2.00   ',
  } = parse(spec);
  const cell = ({ note, instrument, volume = 0, letter, param } = parseCell()) => [
    note === '===' ? 97 : (note ?? 11) - 11,
    [instrument, volume, Number.parseInt(letter || 0, 36), param],
  ];
  const pattern = (rows) => {
    const data = join(rows.map((row) => times(channels, (channel) => cell(row[channel]))));
    return [le(4, 9), 0, le(2, rows.length), le(2, data.length), data];
  };
  const sampleHeader = ({ data, loop, pingPong, finetune = 0, transpose = 0, volume = 64, pan = 128 }) => [
    [data.length, loop?.[0] ?? 0, loop ? loop[1] - loop[0] : 0].map((frames) => le(4, frames * data.BYTES_PER_ELEMENT)),
    [
      volume,
      finetune & 255,
      (loop ? (pingPong ? 2 : 1) : 0) | (data instanceof Int16Array ? 16 : 0),
      pan,
      transpose & 255,
      pad(23),
    ],
  ];
  /** `high` is a second sample, for the keys from C-6 up. */
  const instrument = ({ volume = {}, pan = {}, fadeOut = 0, vibrato = [0, 0, 0, 0], high }, index) => {
    const own = [samples[index], high ?? []].flat();
    const envelopes = [volume, pan];
    return [
      pad(
        263,
        [le(4, 263), pad(23), le(2, own.length), le(4, 40), times(96, (key) => (high && key >= 60 ? 1 : 0))],
        envelopes.map(({ points = [] }) =>
          pad(
            48,
            points.flat().map((value) => le(2, value)),
          ),
        ),
        envelopes.map(({ points = [] }) => points.length),
        envelopes.map(({ sustain = [0], loop = [0, 0] }) => [sustain[0], loop]),
        envelopes.map(({ points, sustain, loop }) => (points ? 1 : 0) | (sustain ? 2 : 0) | (loop ? 4 : 0)),
        [vibrato, le(2, fadeOut)],
      ),
      own.map(sampleHeader),
      own.map(({ data }) => bytesOf(data.map((value, i) => value - (data[i - 1] ?? 0)))),
    ];
  };
  return join(
    ['Extended Module: ', 'tiny'.padEnd(20), 0x1a, tracker, le(2, 0x104), le(4, 276)],
    [orders.length, restart, channels, patterns.length, instruments.length, flags, speed, 125].map((value) =>
      le(2, value),
    ),
    pad(256, orders),
    patterns.map(pattern),
    instruments.map(instrument),
  );
}

export function it(spec) {
  const { patterns, orders, samples, speed, instruments = [], flags = 8, macros } = parse(spec);
  const note = (value) => ({ '===': 255, '^^^': 254, '~~~': 246 })[value] ?? value;
  const cell = (it, channel) => {
    const fields = [
      note(it.note),
      it.instrument || undefined,
      it.volume,
      it.letter ? [letterOf(it), it.param] : undefined,
    ];
    const mask = fields.reduce((bits, field, index) => (field === undefined ? bits : bits | (1 << index)), 0);
    return [0x81 + channel, mask, fields.filter((field) => field !== undefined)];
  };
  const pattern = (rows) => {
    const data = join(rows.map((row) => [row.map(cell), 0]));
    return join(le(2, data.length), le(2, rows.length), pad(4), data);
  };
  const envelope = ({ points = [], loop, sustain, carry, isFilter } = {}) =>
    pad(82, (points.length ? 1 : 0) | (loop ? 2 : 0) | (sustain ? 4 : 0) | (carry ? 8 : 0) | (isFilter ? 128 : 0), [
      points.length,
      loop ?? [0, 0],
      sustain ?? [0, 0],
      points.map(([tick, value]) => [value & 255, le(2, tick)]),
    ]);
  const instrument = (
    { action = 0, duplicate = [0, 0], fadeOut = 0, pitchPan = 0, midi = 0, cutoff, high, ...envelopes },
    index,
  ) =>
    pad(
      554,
      [
        pad(17, 'IMPI'),
        action,
        duplicate,
        le(2, fadeOut),
        pitchPan,
        60,
        128,
        0xa0,
        pad(32),
        cutoff === undefined ? 0 : cutoff | 128,
        0,
        pad(4, midi),
      ],
      times(120, (key) => [key, high !== undefined && key >= 72 ? high : index + 1]),
      [envelopes.volume, envelopes.pan, envelopes.pitch].map(envelope),
    );
  const START = macros ? 5248 : 320;
  const data = samples.map(({ data, stored }) => stored ?? bytesOf(data));
  const { padded, offsets } = place(START + 80 * samples.length, [
    ...instruments.map(instrument),
    ...patterns.map(pattern),
    ...data,
  ]);
  const header = (
    {
      data,
      loop,
      sustain,
      pingPong,
      isStereo,
      stored,
      coding = 1,
      volume = 64,
      rate = 8363,
      vibrato = [0, 0, 0, 0],
      pan,
    },
    index,
  ) => [
    pad(17, 'IMPS'),
    64,
    [1, data instanceof Int16Array, isStereo, stored, loop, sustain, pingPong].reduce(
      (bits, on, bit) => (on ? bits | (1 << bit) : bits),
      0,
    ),
    [pad(27, volume), coding, pan === undefined ? 0 : pan | 128],
    [data.length / (isStereo ? 2 : 1), loop ?? [0, 0], rate, sustain ?? [0, 0], offsets.at(index - samples.length)]
      .flat()
      .map((value) => le(4, value)),
    vibrato,
  ];
  const tables = [
    offsets.slice(0, instruments.length),
    times(samples.length, (index) => START + 80 * index),
    offsets.slice(instruments.length, -samples.length),
  ];
  return join(
    pad(
      START,
      pad(32, 'IMPMtiny'),
      [
        orders.length,
        instruments.length,
        samples.length,
        patterns.length,
        0x214,
        0x214,
        flags | (instruments.length ? 5 : 1),
        macros ? 8 : 0,
      ].map((value) => le(2, value)),
      [pad(12, 128, 48, speed, 125, 128), le(4, 1), Buffer.alloc(64, 32), Buffer.alloc(64, 64), orders],
      tables.flat().map((at) => le(4, at)),
      macros ? [pad(9 * 32), macros.map((text) => pad(32, text))] : [],
    ),
    samples.map(header),
    padded,
  );
}

export const WRITERS = { mod, s3m, xm, it };
