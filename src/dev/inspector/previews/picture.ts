import type { Resource } from '../../../kinds/kind.js';
import { oldReaderOf } from '../../../kinds/old-pictures.js';
import { isSvg, isWebPicture } from '../../../kinds/picture.js';
import { bar, contextOf, h, note } from '../dom.js';
import type { Subject } from './preview.js';
import { firstZoom, stageFor, zoomSlider } from './zoom.js';

export async function previewPicture(subject: Subject): Promise<Node[]> {
  const picture = await decodePicture(subject);
  const { width, height } = picture;
  const first = firstZoom(width, height);
  const zoomTo = (zoom: number): void => {
    Object.assign(picture.style, { width: `${width * zoom}px`, imageRendering: zoom < 1 ? 'auto' : '' });
  };
  zoomTo(first);
  return [bar(zoomSlider(first, zoomTo), note(`${width} × ${height} pixels`)), stageFor(picture)];
}

/** An element to show, or to draw on a canvas. */
export async function decodePicture({ bytes, entry }: Resource): Promise<HTMLCanvasElement | HTMLImageElement> {
  return decodeOld(bytes) ?? decodeInBrowser(bytes, isSvg(bytes, entry) ? 'image/svg+xml' : '');
}

function decodeOld(bytes: Uint8Array): HTMLCanvasElement | undefined {
  const read = oldReaderOf(bytes);
  if (!read || isWebPicture(bytes)) return undefined;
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
