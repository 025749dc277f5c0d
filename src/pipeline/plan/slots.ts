import type { CatalogEntry } from '../loader/catalog.js';
import { BuildError, type Location } from '../problem.js';

export type Slots = [string, string, string];

const DEFAULT_SLOTS = ['LZSS', 'RLE', 'ZLIB'];
const SIGNATURE_LENGTH = 4;

/** A C++ game registers its decompressors by slot, so slots never depend on what an archive happens to hold. */
export function slotsOf(
  listed: string[] | undefined,
  compressors: Iterable<CatalogEntry>,
  where: () => Location,
): Slots {
  const slots = DEFAULT_SLOTS.map((standard, index) =>
    (listed ? (listed[index] ?? 'NONE') : standard).padEnd(SIGNATURE_LENGTH),
  );
  for (const { name, compressor } of compressors) {
    if (!compressor || slots.includes(compressor.signature)) continue;
    if (listed || !compressor.slot) {
      const message = `the compressor "${name}" has no codec slot; list ${compressor.signature} in "slots"`;
      throw new BuildError([{ ...where(), message }]);
    }
    slots[compressor.slot - 1] = compressor.signature;
  }
  return slots as Slots;
}
