// Writes the smallest TrueType fonts that will do for tests: straight lines, 100 units to the em.
import { deflateSync } from 'node:zlib';
import { bigEndian, join } from './support.js';

const shorts = (...values) => bigEndian(2, ...values);
const longs = (...values) => bigEndian(4, ...values);
const padded = (bytes) => join(bytes, Buffer.alloc(-bytes.length & 3));

function startsOf(parts, start = 0) {
  const starts = [start];
  for (const { length } of parts) starts.push(starts.at(-1) + length);
  return starts;
}

/** Clockwise, which is ink. */
export const box = (left, bottom, right, top) => [
  [left, bottom],
  [left, top],
  [right, top],
  [right, bottom],
];

function glyphData(contours) {
  if (contours.length === 0) return Buffer.alloc(0);
  const points = contours.flat();
  const steps = (axis) => shorts(...points.map((point, at) => point[axis] - (points[at - 1]?.[axis] ?? 0)));
  const ends = startsOf(contours)
    .slice(1)
    .map((start) => start - 1);
  return padded(
    join(
      shorts(contours.length, 0, 0, 0, 0, ...ends, 0),
      points.map(() => 1),
      steps(0),
      steps(1),
    ),
  );
}

/** `glyphs` maps characters, in rising order, to `[advance, ...contours]`; `kerning` maps pairs to amounts. */
export function tablesOf(glyphs, kerning = {}) {
  const chars = Object.keys(glyphs);
  const all = [[50], ...Object.values(glyphs)];
  const data = all.map(([, ...contours]) => glyphData(contours));
  const idOf = (char) => chars.indexOf(char) + 1;
  const groups = chars.flatMap((char) => [char.codePointAt(0), char.codePointAt(0), idOf(char)]);
  const pairs = Object.entries(kerning).flatMap(([[left, right], amount]) => [idOf(left), idOf(right), amount]);
  return {
    cmap: join(shorts(0, 1, 3, 10), longs(12, 12 << 16, 16 + 4 * groups.length, 0, chars.length, ...groups)),
    glyf: join(...data),
    head: join(longs(1 << 16, 0, 0, 0x5f0f3cf5), shorts(0, 100), Buffer.alloc(30), shorts(1, 0)),
    hhea: join(shorts(1, 0, 80, -20, 10), Buffer.alloc(24), shorts(all.length)),
    hmtx: shorts(...all.flatMap(([advance]) => [advance, 0])),
    kern: shorts(0, 1, 0, 14 + 2 * pairs.length, 1, pairs.length / 3, 0, 0, 0, ...pairs),
    loca: longs(...startsOf(data)),
    maxp: shorts(0, 0x5000, all.length),
  };
}

/** `start` is where the font will lie in its file. */
export function trueType(tables, start = 0) {
  const parts = Object.values(tables).map(padded);
  const offsets = startsOf(parts, start + 12 + 16 * parts.length);
  const records = Object.entries(tables).map(([tag, { length }], at) => join(tag, longs(0, offsets[at], length)));
  return join(shorts(1, 0, parts.length, 0, 0, 0), ...records, ...parts);
}

export function collection(first, second) {
  const one = trueType(first, 20);
  return join('ttcf', longs(1 << 16, 2, 20, 20 + one.length), one, trueType(second, 20 + one.length));
}

export function woff(tables) {
  const parts = Object.values(tables).map((table) =>
    deflateSync(table).length < table.length ? deflateSync(table) : table,
  );
  const offsets = startsOf(parts.map(padded), 44 + 20 * parts.length);
  const records = Object.entries(tables).map(([tag, { length }], at) =>
    join(tag, longs(offsets[at], parts[at].length, length, 0)),
  );
  return join('wOFF', longs(1 << 16, 0, parts.length << 16), Buffer.alloc(28), ...records, ...parts.map(padded));
}
