/** Where `Tick` gets its time. A test hands `Tick.init` one of its own. */
export interface TickClock {
  /** Milliseconds since any fixed moment, with fractions. It never goes back. */
  now(): number;
  /** Calls back once, after about this long. Returns a function that cancels. */
  setTimer(callback: () => void, milliseconds: number): () => void;
  /** Calls back on user input, in place of the system's. Returns a function that stops listening. */
  onInput?(callback: () => void): () => void;
}

/** `setTimeout` fires at once when asked for more. */
const LONGEST_TIMER_MS = 0x7fff_ffff;

export const systemClock: TickClock = {
  now: () => performance.now(),
  setTimer(callback, milliseconds): () => void {
    const timer = setTimeout(callback, Math.min(Math.ceil(milliseconds), LONGEST_TIMER_MS));
    return () => clearTimeout(timer);
  },
};
