import type { RezEntry } from '../../../formats/archive.js';
import { isIff, readIff } from '../../../plugins/picture/iff.js';
import { isPcx, readPcx } from '../../../plugins/picture/pcx.js';
import { isTga, readTga } from '../../../plugins/picture/tga.js';
import { bar, contextOf, h, note } from '../dom.js';
import { headOf, type Subject } from './preview.js';
import { roomForPreview, stageFor, zoomSlider, zoomWithin } from './zoom.js';

const BROWSER_FORMATS = /^(\x89PNG|GIF8[79]a|\xff\xd8\xff|RIFF.{4}WEBP|.{4}ftypavif|BM.{4}\0{4})/s;
/** Browsers know none of these, so the pipeline's own readers decode them. */
const OLD_FORMATS = [
  [isIff, readIff],
  [isPcx, readPcx],
  [isTga, readTga],
] as const;
const LARGEST_FIRST_ZOOM = 8;

export function isPicture(bytes: Uint8Array, entry: RezEntry): boolean {
  return BROWSER_FORMATS.test(headOf(bytes)) || isSvg(entry) || OLD_FORMATS.some(([recognises]) => recognises(bytes));
}

export async function previewPicture({ bytes, entry }: Subject): Promise<Node[]> {
  const picture = decodeOld(bytes) ?? (await decodeInBrowser(bytes, isSvg(entry) ? 'image/svg+xml' : ''));
  const { width, height } = picture;
  const room = roomForPreview();
  const first = zoomWithin(Math.min(room.width / width, room.height / height, LARGEST_FIRST_ZOOM));
  const zoomTo = (zoom: number): void => {
    Object.assign(picture.style, { width: `${width * zoom}px`, imageRendering: zoom < 1 ? 'auto' : '' });
  };
  zoomTo(first);
  return [bar(zoomSlider(first, zoomTo), note(`${width} × ${height} pixels`)), stageFor(picture)];
}

function isSvg({ name = '' }: RezEntry): boolean {
  return /\.svg$/i.test(name);
}

function decodeOld(bytes: Uint8Array): HTMLCanvasElement | undefined {
  const read = OLD_FORMATS.find(([recognises]) => recognises(bytes))?.[1];
  if (!read || BROWSER_FORMATS.test(headOf(bytes))) return undefined;
  const { width, height, rgba } = read(bytes);
  const canvas = h('canvas', { width, height, role: 'img', ariaLabel: 'The picture' });
  contextOf(canvas).putImageData(new ImageData(new Uint8ClampedArray(rgba), width, height), 0, 0);
  return canvas;
}

/** Inside an `img`, an SVG runs no script. Its URL is withdrawn, so that it cannot be opened as a page either. */
async function decodeInBrowser(bytes: Subject['bytes'], type: string): Promise<HTMLImageElement> {
  const image = h('img', { alt: 'The picture', src: URL.createObjectURL(new Blob([bytes], { type })) });
  try {
    await image.decode();
    return image;
  } finally {
    URL.revokeObjectURL(image.src);
  }
}
