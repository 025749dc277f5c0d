import { Unzlib } from 'fflate';
import { viewOf } from '../../../formats/bytes.js';
import { adler32 } from '../../../runtime/decompress/adler32.js';
import { damaged } from './errors.js';

/** No Deflate stream grows by more than this. */
const MAX_RATIO = 1032;
/** fflate cannot be stopped inside a piece, so this bounds what a stream that is too long can make it do. */
const PIECE_SIZE = 8192;

/** Unpacks a zlib stream that must hold exactly `size` bytes. `name` is what an error calls it. */
export function inflate(packed: Uint8Array, size: number, name: string): Uint8Array {
  const bytes = size <= MAX_RATIO * packed.length ? inflateExactly(packed, size) : undefined;
  if (!bytes) throw damaged(`${name} does not unpack to its size`);
  if (!hasChecksumOf(bytes, packed)) throw damaged(`${name} fails its checksum`);
  return bytes;
}

function inflateExactly(packed: Uint8Array, size: number): Uint8Array | undefined {
  const bytes = new Uint8Array(size);
  let filled = 0;
  const stream = new Unzlib((piece) => {
    // Throws at the first piece that does not fit.
    bytes.set(piece, filled);
    filled += piece.length;
  });
  try {
    for (let at = 0; at < packed.length; at += PIECE_SIZE) {
      stream.push(packed.subarray(at, at + PIECE_SIZE), at + PIECE_SIZE >= packed.length);
    }
  } catch {
    return undefined;
  }
  return filled === size ? bytes : undefined;
}

/** fflate neither checks the sum nor says where the stream ended, and padding may follow it, so it is searched for. */
function hasChecksumOf(bytes: Uint8Array, packed: Uint8Array): boolean {
  const checksum = adler32(1, bytes, bytes.length);
  const view = viewOf(packed);
  for (let at = packed.length - 4; at >= 0; at--) if (view.getInt32(at) === checksum) return true;
  return false;
}
