import { viewOf } from '../../formats/bytes.js';
import { hashOf } from './token.js';

/** Data is noise when packing it seems to save less than one byte in this many. */
const WORTHWHILE = 64;
/** About as much as one Huffman code serves. */
const SEGMENT = 16384;
/** What a Huffman code for bytes costs to describe. */
const CODE_SIZE = 40;
/** Repeats are sought only where a byte is a multiple of this, which two copies of a text agree on. */
const ANCHOR = 32;
const HASH_BITS = 12;

const counts = new Int32Array(256);
/** The four bytes at recent anchors. */
const seen = new Int32Array(1 << HASH_BITS);

/**
 * Whether data looks compressed already: its bytes are evenly spread and it does not repeat itself. Every byte is
 * looked at, yet this takes a small part of the time that parsing would.
 */
export function isNoise(data: Uint8Array): boolean {
  const view = viewOf(data);
  seen.fill(-1);
  let saving = 0;
  for (let start = 0; start < data.length; start += SEGMENT) {
    const size = Math.min(SEGMENT, data.length - start);
    counts.fill(0);
    saving += countAndFindRepeats(view, start, Math.min(start + size, data.length - 3));
    saving += Math.max(0, unevenness(size) - CODE_SIZE);
    if (saving * WORTHWHILE > data.length) return false;
  }
  return true;
}

function countAndFindRepeats(view: DataView, start: number, end: number): number {
  let repeats = 0;
  for (let at = start, anchor = start; at < end; at++) {
    const byte = view.getUint8(at);
    counts[byte]++;
    if ((byte & (ANCHOR - 1)) === 0) {
      const key = view.getInt32(at, true);
      const hash = hashOf(key, HASH_BITS);
      if (seen[hash] === key) repeats += at - anchor;
      anchor = at;
      seen[hash] = key;
    }
  }
  return repeats;
}

/** The bytes that an ideal code would save. Near an even spread, that is chi-squared over 16 ln 2, or about 11. */
function unevenness(size: number): number {
  let pairs = 0;
  for (let byte = 0; byte < 256; byte++) pairs += counts[byte] * (counts[byte] - 1);
  return Math.floor(((256 * pairs) / size - size) / 11);
}
