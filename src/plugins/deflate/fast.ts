import { MAX_MATCH, WINDOW } from '../../runtime/decompress/deflate-format.js';
import { isNoise } from '../lz/noise.js';
import { QuickParser, type QuickSettings } from '../lz/quick-parse.js';
import { BlockCode } from './block-code.js';
import { countSymbols, SYMBOLS } from './symbols.js';
import { ZlibWriter } from './writer.js';

const QUICK: QuickSettings = { window: WINDOW, minMatch: 4, maxMatch: MAX_MATCH, tries: 12 };

const counts = new Int32Array(SYMBOLS);
const code = new BlockCode();

/** A greedy parse, with a block for each batch of tokens. */
export function deflateFast(data: Uint8Array): Uint8Array | undefined {
  if (isNoise(data)) return undefined;
  const writer = new ZlibWriter(data);
  for (const parser = new QuickParser(data, QUICK); parser.position < data.length; ) {
    const tokens = parser.next();
    const size = countSymbols(counts, tokens);
    code.fit(counts, size);
    writer.writeBlock(tokens, size, code);
  }
  return writer.finish();
}
