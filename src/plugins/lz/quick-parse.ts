import { wordsOf } from '../../runtime/decompress/bytes.js';
import { extendMatch, hashOf, type MatchLimits, makeMatch } from './token.js';

export interface QuickSettings extends MatchLimits {
  /** The shortest match to look for. */
  readonly minMatch: 3 | 4;
  /** How many earlier places to try for each match. */
  readonly tries: number;
}

const MAX_HASH_BITS = 15;
const CHAIN_MASK = 32767;
const NOWHERE = -(2 ** 20);
const BATCH = 16384;

// Most resources are small, and allocating these for each would take longer than parsing it.
const heads = new Int32Array(1 << MAX_HASH_BITS);
const chains = new Int32Array(CHAIN_MASK + 1);
const tokens = new Int32Array(BATCH);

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
    this.#view = wordsOf(data);
    this.#settings = settings;
    this.#hashBits = Math.min(MAX_HASH_BITS, 33 - Math.clz32(data.length));
    heads.fill(NOWHERE, 0, 1 << this.#hashBits);
  }

  /** The next batch of tokens, valid until the next call. */
  next(): Int32Array {
    return tokens.subarray(0, this.#parse());
  }

  #parse(): number {
    const data = this.#data;
    const view = this.#view;
    const hashBits = this.#hashBits;
    const { window, minMatch, maxMatch, tries } = this.#settings;
    const keyShift = 32 - 8 * minMatch;
    const size = data.length | 0;
    const lastKey = size - 4;
    let at = this.position;
    let count = 0;
    while (count < BATCH && at < size) {
      let token = data[at];
      let end = at + 1;
      if (at <= lastKey) {
        const key = view.getInt32(at, true) << keyShift;
        const limit = Math.min(maxMatch, size - at);
        let earlier = heads[hashOf(key, hashBits)];
        for (let left = tries, best = minMatch - 1; left > 0 && at - earlier <= window; left--) {
          if (data[earlier + best] === data[at + best]) {
            const length = extendMatch(view, earlier, at, 0, limit);
            if (length > best) {
              best = length;
              token = makeMatch(length, at - earlier);
              end = at + length;
              if (length === limit) break;
            }
          }
          earlier = chains[earlier & CHAIN_MASK];
        }
      }
      tokens[count++] = token;
      for (const stop = Math.min(end, lastKey + 1); at < stop; at++) {
        const hash = hashOf(view.getInt32(at, true) << keyShift, hashBits);
        chains[at & CHAIN_MASK] = heads[hash];
        heads[hash] = at;
      }
      at = end;
    }
    this.position = at;
    return count;
  }
}
