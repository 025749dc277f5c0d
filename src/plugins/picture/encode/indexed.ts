import { wordsOf } from '../picture.js';

/** A picture as a table of colours, each a word as `wordsOf` gives it, and an index for each pixel. */
export interface Indexed {
  colors: number[];
  indices: Uint8Array;
}

/** The picture's own colours, as first met. Nothing if it has more than `limit`, which is at most 256. */
export function indexColors(rgba: Uint8Array, limit: number): Indexed | undefined {
  const words = wordsOf(rgba);
  const known = new Map<number, number>();
  const indices = new Uint8Array(words.length);
  for (let at = 0; at < words.length; at++) {
    let index = at > 0 && words[at] === words[at - 1] ? indices[at - 1] : known.get(words[at]);
    if (index === undefined) {
      if (known.size === limit) return undefined;
      index = known.size;
      known.set(words[at], index);
    }
    indices[at] = index;
  }
  return { colors: [...known.keys()], indices };
}
