// Works out once, at import, which rows a song plays in what order, so that the player only follows a list.
import { type Leg, MAX_LEGS, MAX_TICKS, type Tune } from '../../../formats/song.js';
import type { ImportedSong } from './blanks.js';
import { Navigator } from './navigator.js';

/** Shared by a song's tunes. Nested pattern loops could go on for years. */
interface Budget {
  ticks: number;
  legs: number;
}

/** The tune that starts the song, then one from each order that no earlier tune reaches. */
export function findTunes(song: ImportedSong, onTooLong?: () => void): Tune[] {
  const budget = { ticks: MAX_TICKS, legs: MAX_LEGS };
  const reached = new Set<number>();
  const tunes: Tune[] = [];
  for (const [order, pattern] of song.orders.entries()) {
    if (pattern < 0 || reached.has(order) || isSpent(budget)) continue;
    const tune = followTune(new Navigator(song, order), budget);
    for (const leg of tune.route) reached.add(leg.order);
    tunes.push(tune);
  }
  if (isSpent(budget)) onTooLong?.();
  return tunes;
}

function isSpent({ ticks, legs }: Budget): boolean {
  return ticks <= 0 || legs <= 0;
}

/** A tune ends when it comes to a state that it has been in before. */
function followTune(navigator: Navigator, budget: Budget): Tune {
  const seen = new Map<number, number>();
  const route: Leg[] = [];
  while (!seen.has(navigator.state) && !isSpent(budget)) {
    seen.set(navigator.state, seen.size);
    const { order, row } = navigator;
    const last = route.at(-1);
    if (last?.order === order && last.row + last.rows === row) last.rows++;
    else route.push({ order, row, rows: 1 });
    if (last !== route.at(-1)) budget.legs--;
    budget.ticks -= navigator.playRow();
  }
  return { route, loopLeg: splitAt(route, seen.get(navigator.state) ?? 0) };
}

/** Makes a leg start after this many rows, and tells which. */
function splitAt(route: Leg[], rowsBefore: number): number {
  let index = 0;
  let rest = rowsBefore;
  for (; rest >= route[index].rows; index++) rest -= route[index].rows;
  if (rest === 0) return index;
  const { order, row, rows } = route[index];
  route.splice(index, 1, { order, row, rows: rest }, { order, row: row + rest, rows: rows - rest });
  return index + 1;
}
