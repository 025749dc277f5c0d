import { PNG } from 'pngjs';
import type { Bitmap } from '../../drawing/bitmap.js';

export function toPng({ width, height, rgba }: Bitmap): Uint8Array {
  const png = Object.assign(new PNG(), { width, height, data: Buffer.from(rgba.buffer, rgba.byteOffset, rgba.length) });
  return PNG.sync.write(png, { filterType: 1, deflateLevel: 6, deflateStrategy: 0 });
}
