import { constants, inflateSync } from 'node:zlib';

/** Unpacks a whole ZLIB stream natively. Tells whether it was valid and filled `output` exactly. */
export function inflate(output: Uint8Array, input: Uint8Array): boolean {
  let bytes: Uint8Array;
  try {
    // A chunk with a byte to spare takes the whole stream in one pass, and the bound stops one that runs over.
    const room = output.length + 1;
    bytes = inflateSync(input, { chunkSize: Math.max(room, constants.Z_MIN_CHUNK), maxOutputLength: room });
  } catch {
    return false;
  }
  if (bytes.length !== output.length) return false;
  output.set(bytes);
  return true;
}
