import type { Effect } from '../../../formats/song.js';
import type { Switches } from '../../../formats/song-rules.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';

/** Runs on every tick of its row. A parameter of 0 has already been replaced from memory. */
export type Handler = (channel: Channel, param: number, player: Player) => void;
export type Handlers = Partial<Record<Effect, Handler>>;

/** An effect that acts only on a row's first tick. */
export function once(handler: Handler): Handler {
  return (channel, param, player) => {
    if (player.time.isFirstTick) handler(channel, param, player);
  };
}

/** How far a slide with the parameter `xy` moves on this tick: up by x, or down by y. */
export function slideStep(param: number, isFirstTick: boolean, does: Switches): number {
  const up = param >> 4;
  const down = param & 15;
  if (!does.codedFineSlides) return isFirstTick ? 0 : up || -down;
  if (up && down === 15) return isFirstTick ? up : 0;
  if (down && up === 15) return isFirstTick ? -down : 0;
  if (isFirstTick || (up && down && does.ignoresTwoWaySlides)) return 0;
  return down ? -down : up;
}
