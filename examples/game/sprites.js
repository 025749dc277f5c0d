export const ATLAS = 'sprites.json';

/** A picture's ImageData. */
export async function readPixels(rez, name) {
  const bitmap = await createImageBitmap(await rez.blob(name));
  const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d');
  context.drawImage(bitmap, 0, 0);
  return context.getImageData(0, 0, bitmap.width, bitmap.height);
}

/** The atlas's `frames` and `animations`, and its one `page`. */
export async function loadSprites(rez) {
  const atlas = await rez.json(ATLAS);
  return { ...atlas, page: await readPixels(rez, atlas.meta.image) };
}
