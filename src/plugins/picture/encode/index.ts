import { RezError } from '../../../formats/error.js';
import type { Effort } from '../../../pipeline/plugin.js';
import type { Pixels } from '../picture.js';
import type { Encoding } from './options.js';
import { optimizePng } from './oxipng.js';
import { writePng } from './png.js';
import { writeWebp } from './webp.js';

export async function encodePicture(pixels: Pixels, encoding: Encoding & { effort: Effort }): Promise<Uint8Array> {
  const { format = 'png', quality, colors, effort } = encoding;
  if (colors !== undefined || (format !== 'png' && format !== 'webp')) {
    throw new RezError('unsupported', 'Only png and webp can be written, with all their colours.');
  }
  if (format === 'webp') return writeWebp(pixels, quality, effort);
  const png = await writePng(pixels);
  return effort === 'best' ? optimizePng(png) : png;
}
