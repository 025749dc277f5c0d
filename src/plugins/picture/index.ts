import { RezError } from '../../formats/error.js';
import { isBmp, readBmp } from './bmp.js';
import { isGif, readGif } from './gif.js';
import { isIff, readIff } from './iff.js';
import { isPcx, readPcx } from './pcx.js';
import type { Picture, PictureFormat, Raster } from './picture.js';
import { isPng, readPng } from './png.js';
import { isTga, readTga } from './tga.js';

export type { Picture, PictureFormat } from './picture.js';

interface Reader {
  format: PictureFormat;
  recognises(bytes: Uint8Array): boolean;
  read(bytes: Uint8Array): Raster | Promise<Raster>;
}

/** TGA comes last: it has no signature, only a header that must make sense. */
const READERS: Reader[] = [
  { format: 'png', recognises: isPng, read: readPng },
  { format: 'gif', recognises: isGif, read: readGif },
  { format: 'iff', recognises: isIff, read: readIff },
  { format: 'bmp', recognises: isBmp, read: readBmp },
  { format: 'pcx', recognises: isPcx, read: readPcx },
  { format: 'tga', recognises: isTga, read: readTga },
];

/** @internal */
export function isPicture(bytes: Uint8Array): boolean {
  return READERS.some(({ recognises }) => recognises(bytes));
}

/** Decodes a PNG, BMP, PCX, TGA, GIF or IFF ILBM/PBM file, whatever its name, and keeps its palette indices. */
export async function readPicture(bytes: Uint8Array): Promise<Picture> {
  const reader = READERS.find(({ recognises }) => recognises(bytes));
  if (reader) return { format: reader.format, ...(await reader.read(bytes)) };
  const what = bytes.length === 0 ? 'The file is empty, so it is' : 'This is';
  throw new RezError('unknown-format', `${what} not a PNG, BMP, PCX, TGA, GIF or IFF picture. Save it as one of them.`);
}
