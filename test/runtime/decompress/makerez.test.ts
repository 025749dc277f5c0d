import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import deflate from '../../../src/plugins/deflate/index.js';
import lzss from '../../../src/plugins/lzss/index.js';
import rle from '../../../src/plugins/rle/index.js';
import { DecompressDeflate, DecompressILBMRLE, DecompressLZSS } from '../../../src/runtime/decompress/index.js';
import { RezFile } from '../../../src/runtime/rez/index.js';
import { createRandom } from '../../support/random.js';
import { decodeInPieces, randomPieces } from './support.js';

const read = (name) => readFileSync(new URL(`../../fixtures/makerez/expected/${name}`, import.meta.url));
const contents = JSON.parse(read('contents.json'));

it.each([
  ['lzss.rez', DecompressLZSS, lzss],
  ['rle.rez', DecompressILBMRLE, rle],
  ['inflate.rez', DecompressDeflate, deflate],
])("decodes MakeRez's %s in pieces, and packs it no worse", async (name, Decoder, plugin) => {
  const archive = read(name);
  const decoder = new Decoder();
  const random = createRandom();
  const entries = (await RezFile.open(archive)).entries.filter(({ codec }) => codec === decoder.signature);
  expect(entries).not.toEqual([]);
  for (const { id, offset, packedSize, size } of entries) {
    const packed = archive.subarray(offset, offset + packedSize);
    const result = decodeInPieces(decoder, packed, size, randomPieces(random), randomPieces(random));
    expect([result.status, result.read]).toEqual(['ok', packedSize]);
    const { sha256 } = contents[name].find((entry) => entry.id === id);
    expect(createHash('sha256').update(result.output).digest('hex')).toBe(sha256);
    expect(plugin.compress(result.output, { effort: 'best' }).length).toBeLessThanOrEqual(packedSize);
  }
});
