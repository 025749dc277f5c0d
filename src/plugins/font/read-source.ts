import type { PluginContext } from '../../pipeline/plugin.js';
import { setWidths } from './arrange.js';
import { readAtlas } from './atlas.js';
import { createChooser } from './characters.js';
import type { FontOptions } from './options.js';
import type { SourceFont } from './source-font.js';

export async function readSource(
  bytes: Uint8Array,
  options: FontOptions,
  substitutes: boolean,
  context: PluginContext,
): Promise<SourceFont> {
  // In a picture these name the cells, and choose nothing.
  const choose = await createChooser({ charsFrom: options.charsFrom, ranges: options.ranges }, substitutes, context);
  return setWidths(await readAtlas(bytes, options, choose, (message) => context.warn(message)), options);
}
