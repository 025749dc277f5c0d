export type { TickClock } from './clock.js';
export { Tick } from './tick.js';
