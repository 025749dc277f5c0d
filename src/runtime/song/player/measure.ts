import { MAX_ROWS } from '../../../formats/song.js';
import type { Place, Timeline } from './timeline.js';

/** Nested pattern loops can last for years. A song is taken to end after this many ticks: nearly six hours. */
const MAX_TICKS = 1 << 20;

export interface Span {
  rows: number;
  seconds: number;
}

export interface Length extends Span {
  /** What comes before the part that is played again when the song loops. */
  intro: Span;
}

/**
 * Runs a timeline up to `goal`, or until it comes to a row that it has played before with every pattern loop in the
 * same state.
 */
export function measure(timeline: Timeline, sampleRate: number, goal?: Place): Length {
  const seen = new Map<number | string, number>();
  const rowStarts: number[] = [];
  let frames = 0;
  let loopRow: number | undefined;
  for (let ticks = 0; ticks < MAX_TICKS; ticks += timeline.totalTicks) {
    timeline.findNextRow();
    const place = timeline.order * MAX_ROWS + timeline.row;
    const state =
      timeline.hasEverLooped && timeline.loopCounts.some(Boolean) ? `${place} ${timeline.loopCounts.join()}` : place;
    loopRow = seen.get(state);
    if (loopRow !== undefined || (timeline.order === goal?.order && timeline.row === goal.row)) break;
    seen.set(state, rowStarts.push(frames) - 1);
    do {
      timeline.advance();
      frames += timeline.tickFrames(sampleRate);
    } while (!timeline.isLastTick);
  }
  const intro = { rows: loopRow ?? 0, seconds: loopRow ? rowStarts[loopRow] / sampleRate : 0 };
  return { rows: rowStarts.length, seconds: frames / sampleRate, intro };
}
