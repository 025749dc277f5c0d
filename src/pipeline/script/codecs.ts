import { NO_CODEC } from '../../formats/archive.js';
import type { ArchiveData } from '../manifest/schema.js';
import { suggest } from '../suggest.js';
import { ignoreWords, LineError, splitAtCommas, type Warn, type Word } from './syntax.js';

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
export function codecsOf(words: Word[], warn: Warn): Codecs {
  const isList = (word: Word): boolean => splitAtCommas([word]).some(({ text }) => CODECS.has(text.toUpperCase()));
  const end = words.findIndex((word, at) => at > 0 && !isList(word));
  if (end > 0) ignoreWords(words.slice(end), warn);
  const listed = splitAtCommas(end > 0 ? words.slice(0, end) : words).map(({ text }) => text.toUpperCase());
  if (listed.length === 0)
    throw new LineError(`expected COMPRESS and one to ${SLOT_COUNT} codecs, such as LZSS,RLE,INFLATE or NONE`);
  if (listed.length > SLOT_COUNT)
    warn(`an archive has ${SLOT_COUNT} codec slots, so ${listed.slice(SLOT_COUNT)} is left out, as in MakeRez`);
  const names = listed.slice(0, SLOT_COUNT);
  const codecs = names.map((name) => {
    const codec = CODECS.get(name);
    if (!codec) throw new LineError(`unknown codec "${name}"${suggest(name, [...CODECS.keys()])}`);
    return codec;
  });
  if (names.includes('REFPACK')) warn('REFPACK takes a slot, but packs nothing, as in MakeRez 3.0');
  const slots = codecs.map(({ signature }) => signature);
  while (slots.at(-1) === NO_CODEC) slots.pop();
  const compress = [...new Set(codecs.flatMap(({ compressor }) => compressor ?? []))];
  return { slots, compress: compress.length > 0 ? compress : NO_CODECS.compress };
}
