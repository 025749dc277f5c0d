import { viewOf } from '../../formats/bytes.js';
import { extendMatch, hashOf, type MatchLimits, makeMatch } from './token.js';

export interface QuickSettings extends MatchLimits {
  /** The shortest match to look for. */
  readonly minMatch: 3 | 4;
  /** How many earlier places to try for each match. */
  readonly tries: number;
}

const MAX_HASH_BITS = 16;
const CHAIN_MASK = 32767;
/** Only this much of a match's end goes into the tables; the rest is there already, at the earlier copy. */
const INDEXED_TAIL = 16;
const BATCH = 16384;

// Most resources are small, and allocating these for each would take longer than parsing it.
const tables = {
  /** The newest position with each hash. Every chain ends at position 0. */
  heads: new Int32Array(1 << MAX_HASH_BITS),
  /** For each position in the window, the one before it with the same hash. */
  chains: new Int32Array(CHAIN_MASK + 1),
  tokens: new Int32Array(BATCH),
};

/** A greedy parse on hash chains. All instances share their tables, so finish with one before making the next. */
export class QuickParser {
  /** How much of the data has been parsed. */
  position = 0;
  readonly #data: Uint8Array;
  readonly #view: DataView;
  readonly #settings: QuickSettings;
  readonly #hashBits: number;

  constructor(data: Uint8Array, settings: QuickSettings) {
    this.#data = data;
    this.#view = viewOf(data);
    this.#settings = settings;
    this.#hashBits = Math.min(MAX_HASH_BITS, 33 - Math.clz32(data.length));
    tables.heads.fill(0, 0, 1 << this.#hashBits);
  }

  /** The next batch of tokens, valid until the next call. */
  next(): Int32Array {
    const { tokens } = tables;
    let count = this.#parse();
    // The last few bytes are too few for a key.
    while (count < BATCH && this.position < this.#data.length) tokens[count++] = this.#data[this.position++];
    return tokens.subarray(0, count);
  }

  #parse(): number {
    const data = this.#data;
    const view = this.#view;
    const hashBits = this.#hashBits;
    const { window, minMatch, maxMatch, tries } = this.#settings;
    const { heads, chains, tokens } = tables;
    const keyShift = 32 - 8 * minMatch;
    const lastKey = (data.length - 4) | 0;
    let at = this.position;
    let count = 0;
    while (count < BATCH && at <= lastKey) {
      const key = view.getInt32(at, true) << keyShift;
      const hash = hashOf(key, hashBits);
      let earlier = heads[hash];
      heads[hash] = at;
      // Giving up when the newest candidate fails loses little, and keeps this branch predictable in noisy data.
      if (view.getInt32(earlier, true) << keyShift !== key || at - earlier > window || earlier === at) {
        chains[at & CHAIN_MASK] = earlier;
        tokens[count++] = data[at++];
        continue;
      }
      const newest = earlier;
      const limit = Math.min(maxMatch, lastKey + 4 - at);
      let best = extendMatch(view, earlier, at, minMatch, limit);
      let distance = at - earlier;
      for (let left = tries; left > 1 && best < limit && earlier > 0; left--) {
        earlier = chains[earlier & CHAIN_MASK];
        if (at - earlier > window) break;
        if (view.getInt32(earlier + best - 3, true) !== view.getInt32(at + best - 3, true)) continue;
        const length = extendMatch(view, earlier, at, 0, limit);
        if (length > best) {
          best = length;
          distance = at - earlier;
        }
      }
      chains[at & CHAIN_MASK] = newest;
      tokens[count++] = makeMatch(best, distance);
      for (
        let inside = at + Math.max(1, best - INDEXED_TAIL), end = Math.min(at + best, lastKey);
        inside < end;
        inside++
      ) {
        const hash = hashOf(view.getInt32(inside, true) << keyShift, hashBits);
        chains[inside & CHAIN_MASK] = heads[hash];
        heads[hash] = inside;
      }
      at += best;
    }
    this.position = at;
    return count;
  }
}
