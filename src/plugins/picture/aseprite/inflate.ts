import { hasAdlerOf, inflateExactly } from '../../inflate.js';
import { damaged } from './errors.js';

/** Unpacks a zlib stream that must hold exactly `size` bytes. `name` is what an error calls it. */
export function inflate(packed: Uint8Array, size: number, name: string): Uint8Array {
  const bytes = inflateExactly(packed, size, 'zlib');
  if (!bytes) throw damaged(`${name} does not unpack to its size`);
  if (!hasAdlerOf(bytes, packed)) throw damaged(`${name} fails its checksum`);
  return bytes;
}
