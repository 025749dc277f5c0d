import { definePlugin } from '../../pipeline/plugin.js';
import { FIRST_RUN_TOKEN, RUN_BIAS } from '../../runtime/decompress/ilbm-rle.js';

const MAX_LITERALS = FIRST_RUN_TOKEN;
const MAX_RUN = RUN_BIAS - FIRST_RUN_TOKEN;

/**
 * The shortest stream, in one pass. A literal token with room left can save at most one byte later, so the choice
 * that is cheapest now is never wrong, provided that a tie keeps such a token open.
 */
function pack(data: Uint8Array): Uint8Array | undefined {
  const output = new Uint8Array(data.length + 2);
  let size = 0;
  let literalToken = 0;
  let room = 0;
  let runEnd = 0;
  for (let at = 0; at < data.length && size < data.length; ) {
    const byte = data[at];
    if (runEnd === at) while (runEnd < data.length && data[runEnd] === byte) runEnd++;
    const run = runEnd - at;
    if (room > 0 && (run % MAX_RUN === 1 || (run === 2 && room > 1))) {
      output[literalToken]++;
      room--;
      at++;
    } else if (run === 1) {
      literalToken = size++;
      room = MAX_LITERALS - 1;
      at++;
    } else {
      const count = Math.min(run, MAX_RUN);
      output[size++] = RUN_BIAS - count;
      room = 0;
      at += count;
    }
    output[size++] = byte;
  }
  return size < data.length ? output.slice(0, size) : undefined;
}

/** ILBM run-length coding, for tile maps and flat pictures. It is optimal at either effort. */
export default definePlugin({ name: 'rle', signature: 'RLE ', compress: pack });
