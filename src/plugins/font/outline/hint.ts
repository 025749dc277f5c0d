// Fits outlines to the pixel grid by their shapes alone, so that it works for any font, with or without hints of its
// own. Heights that letters share go to whole pixels, stems go between pixel borders, and all other points follow.
import type { Face } from './face.js';
import { type Axis, extentOf, interpolate, type Outline, type Point } from './outline.js';
import { type Place, placeStems } from './place-stems.js';
import { type Edge, findEdges, findStems, type Stem } from './stems.js';

/** A height that many letters share, and the whole number that it is drawn at. */
interface Zone {
  from: number;
  to: number;
  isTop: boolean;
}

/** Flat letters that show each height, and what to add before rounding down: small letters read better taller. */
const TOP_ZONES = [
  { letters: 'xzхт', bias: 0.65 },
  { letters: 'HEН', bias: 0.6 },
  { letters: 'dl', bias: 0.55 },
];
/** In ems: how far round letters may overshoot a zone, and the least side bearing that is meant as a gap. */
const OVERSHOOT = 0.025;
const LEAST_BEARING = 0.02;
const CROWDING_COST = 3;
const FIRST_IDEOGRAPH = 0x2e80;

interface Grid {
  zones: Zone[];
  /** Where a position would go if it did not have to be whole. */
  ideal(position: number): number;
  /** Stems should stay between these. */
  min: number;
  max: number;
}

export type Hint = (outline: Outline, code: number, advance: number) => Outline;

/** `crisp` is for drawing without anti-aliasing: every stem gets a whole number of pixels. */
export function createHinter(face: Face, em: number, crisp: boolean): Hint {
  const letterZones = measureZones(face, em);
  const { isSlanted } = face;
  return (outline, code, advance) => {
    const zones = code < FIRST_IDEOGRAPH ? letterZones : [];
    const rows = { zones, ideal: (y: number) => interpolate(y, zones), min: -Infinity, max: Infinity };
    const fitted = fitAxis(outline, 'y', rows, em, crisp);
    return isSlanted ? fitted : fitAxis(fitted, 'x', columnsFor(outline, advance, em), em, crisp);
  };
}

function measureZones(face: Face, em: number): Zone[] {
  const measure = (letters: string): { min: number; max: number } | undefined => {
    const outline = Array.from(letters, (letter) => face.outline(letter.charCodeAt(0))).find(
      ({ length }) => length > 0,
    );
    return outline && extentOf(outline, 'y');
  };
  const descender = measure('pр')?.min ?? 0;
  const zones: Zone[] = [{ from: 0, to: 0, isTop: false }];
  if (descender < -2 * OVERSHOOT * em)
    zones.unshift({ from: descender, to: Math.min(-1, Math.round(descender)), isTop: false });
  for (const { letters, bias } of TOP_ZONES) {
    const from = measure(letters)?.max ?? 0;
    const below = zones[zones.length - 1];
    // Capitals must stay taller than small letters; ascenders may be as tall as capitals.
    const least = below.to + (from - below.from > 4 * OVERSHOOT * em ? 1 : 0);
    if (from > below.from) zones.push({ from, to: Math.max(least, Math.floor(from + bias)), isTop: true });
  }
  return zones;
}

/** Centres the glyph in its rounded advance, and keeps a blank column on the right so that neighbours never touch. */
function columnsFor(outline: Outline, advance: number, em: number): Grid {
  const { min, max } = extentOf(outline, 'x');
  const width = Math.round(advance);
  const hasGap = advance - max > LEAST_BEARING * em && min + advance - max > 2 * LEAST_BEARING * em;
  const limits = { min: min < 0 ? -Infinity : 0, max: hasGap ? width - 1 : Infinity };
  const centring = (width - advance) / 2;
  const shift = Math.min(centring, Math.max(limits.max - max, -Math.max(min, 0)));
  return { zones: [], ideal: (x) => x + shift, ...limits };
}

function fitAxis(outline: Outline, axis: Axis, grid: Grid, em: number, crisp: boolean): Outline {
  const edges = findEdges(outline, axis);
  const stems = findStems(edges, em);
  const inZone = (position: number, isTop: boolean): number | undefined => snapToZone(position, isTop, grid.zones, em);
  const choices = stems.map((stem) => placesFor(stem, fitWidth(stem.high - stem.low, crisp), grid, inZone));

  const moved = new Map<Point, number>();
  const move = ({ points }: Edge, to: number | undefined): void => {
    if (to !== undefined) for (const point of points) moved.set(point, to);
  };
  for (const edge of edges) move(edge, inZone(edge.position, !edge.isLow));
  placeStems(stems, choices).forEach(({ low, high }, index) => {
    for (const edge of stems[index].edges) move(edge, edge.isLow ? low : high);
  });
  return outline.map((contour) => follow(contour, axis, moved, grid));
}

function snapToZone(position: number, isTop: boolean, zones: Zone[], em: number): number | undefined {
  let nearest: Zone | undefined;
  for (const zone of zones) {
    const limit = nearest ? Math.abs(position - nearest.from) : OVERSHOOT * em;
    if (zone.isTop === isTop && Math.abs(position - zone.from) <= limit) nearest = zone;
  }
  return nearest && nearest.to + Math.trunc(position - nearest.from);
}

/** Towards whole pixels, but by a slope rather than a step, so that stems of nearly one width stay alike. */
function fitWidth(width: number, crisp: boolean): number {
  if (crisp) return Math.max(1, Math.floor(width + 0.4));
  if (width < 1) return Math.min(1, 1.6 * width);
  const whole = Math.floor(width);
  return whole + Math.min(1, Math.max(0, 4 * (width - whole - 0.45)));
}

function placesFor(
  stem: Stem,
  width: number,
  grid: Grid,
  inZone: (position: number, isTop: boolean) => number | undefined,
): Place[] {
  const [bottom, top] = [inZone(stem.low, false), inZone(stem.high, true)];
  if (bottom !== undefined) return [{ low: bottom, high: bottom + width, cost: 0 }];
  if (top !== undefined) return [{ low: top - width, high: top, cost: 0 }];

  const ideal = grid.ideal((stem.low + stem.high) / 2) - width / 2;
  const lows = [-1, 0, 1].flatMap((step) => [Math.round(ideal) + step, Math.round(ideal + width) + step - width]);
  return [...new Set(lows)].map((low) => {
    const crowding = Math.max(0, grid.min - low) + Math.max(0, low + width - grid.max);
    return { low, high: low + width, cost: (low - ideal) * (low - ideal) + CROWDING_COST * crowding };
  });
}

/** Each point goes along with the moved ones before and after it on its contour. */
function follow(contour: Point[], axis: Axis, moved: Map<Point, number>, grid: Grid): Point[] {
  const anchors = contour.flatMap((point, at) => {
    const to = moved.get(point);
    return to === undefined ? [] : [{ at, from: point[axis], to }];
  });
  let next = 0;
  return contour.map((point, at) => {
    if (anchors.length === 0) return { ...point, [axis]: grid.ideal(point[axis]) };
    if (anchors[next]?.at === at) return { ...point, [axis]: anchors[next++].to };
    const around = [anchors[(next || anchors.length) - 1], anchors[next] ?? anchors[0]].sort((a, b) => a.from - b.from);
    return { ...point, [axis]: interpolate(point[axis], around) };
  });
}
