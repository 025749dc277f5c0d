import { NO_CODEC } from '../../formats/archive.js';
import type { ArchiveData } from '../manifest/schema.js';
import { suggest } from '../suggest.js';
import { LineError, splitAtCommas, type Word } from './syntax.js';

export type Codecs = Required<Pick<ArchiveData, 'slots' | 'compress'>>;

const SLOT_COUNT = 3;
const DEFLATE = { signature: 'ZLIB', compressor: 'deflate' };
const CODECS = new Map<string, { signature: string; compressor?: string }>([
  ['LZSS', { signature: 'LZSS', compressor: 'lzss' }],
  ['RLE', { signature: 'RLE', compressor: 'rle' }],
  ['INFLATE', DEFLATE],
  ['DEFLATE', DEFLATE],
  ['ZLIB', DEFLATE],
  ['REFPACK', { signature: 'REFP' }],
  ['NONE', { signature: NO_CODEC }],
]);

export const NO_CODECS: Codecs = { slots: [], compress: ['none'] };

/** The arguments of `COMPRESS`, whose order is that of the slots. */
export function codecsOf(words: Word[], warn: (message: string) => void): Codecs {
  const names = splitAtCommas(words).map(({ text }) => text.toUpperCase());
  const codecs = names.map((name) => {
    const codec = CODECS.get(name);
    if (!codec) throw new LineError(`unknown codec "${name}"${suggest(name, [...CODECS.keys()])}`);
    return codec;
  });
  if (codecs.length === 0 || codecs.length > SLOT_COUNT) {
    throw new LineError(`expected COMPRESS and one to ${SLOT_COUNT} codecs, such as LZSS,RLE,INFLATE or NONE`);
  }
  if (names.includes('REFPACK')) warn('REFPACK takes a slot, but packs nothing, as in MakeRez 3.0');
  const slots = codecs.map(({ signature }) => signature);
  while (slots.at(-1) === NO_CODEC) slots.pop();
  const compress = [...new Set(codecs.flatMap(({ compressor }) => compressor ?? []))];
  return { slots, compress: compress.length > 0 ? compress : NO_CODECS.compress };
}
