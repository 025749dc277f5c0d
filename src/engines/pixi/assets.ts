// Makes PixiJS's objects of resources.
import {
  BitmapFont,
  type BitmapFontData,
  createTexture,
  getResolutionOfUrl,
  ImageSource,
  type Loader,
  type ResolvedAsset,
  Spritesheet,
  type SpritesheetData,
  Texture,
} from 'pixi.js';
import { fontSheetOf } from '../font-sheet.js';
import { type AtlasPage, type Found, readAtlas } from '../resources.js';

export interface Request extends Found {
  url: string;
  asset: ResolvedAsset;
  loader: Loader;
  /** Says what `Assets.unload` does with a value. */
  onUnload(value: object, unload: () => unknown): void;
}

export function decodeBitmap(blob: Blob, { data }: ResolvedAsset): Promise<ImageBitmap> {
  return createImageBitmap(blob, { premultiplyAlpha: data?.alphaMode === 'premultiplied-alpha' ? 'none' : 'default' });
}

export async function loadTexture({ url, asset, loader, onUnload }: Request, blob: Blob): Promise<Texture> {
  const resource = await decodeBitmap(blob, asset);
  const source = new ImageSource({ resource, resolution: getResolutionOfUrl(url), ...asset.data });
  const texture = createTexture(source, loader, url);
  onUnload(texture, () => texture.destroy(true));
  return texture;
}

/** One sheet with the frames of every page, since an animation may run across them. */
export async function loadAtlas(request: Request): Promise<Spritesheet> {
  const pages = await readAtlas(request);
  const [sheet, ...others] = await Promise.all(pages.map((page) => loadPage(page, request)));
  sheet.linkedSheets = others;
  for (const other of others) {
    Object.assign(sheet.textures, other.textures);
    Object.assign(sheet.data.frames, other.data.frames);
  }
  for (const [name, keys] of Object.entries(sheet.data.animations ?? {}))
    sheet.animations[name] = keys.map((key) => sheet.textures[key]);
  request.onUnload(sheet, async () => {
    const pictures = pagesOf(sheet);
    sheet.destroy();
    await request.loader.unload(pictures);
  });
  return sheet;
}

/** The URLs of a sheet's pictures. */
export function pagesOf(sheet: Spritesheet): string[] {
  return [sheet, ...sheet.linkedSheets].map(({ textureSource }) => textureSource.label);
}

async function loadPage({ json, picture }: AtlasPage, { asset, loader }: Request): Promise<Spritesheet> {
  const data = {
    ...(json.meta.premultipliedAlpha && { alphaMode: 'premultiplied-alpha' }),
    ...asset.data?.textureOptions,
  };
  const texture = await loader.load<Texture>({ src: picture, data });
  const sheet = new Spritesheet({ texture, data: json as SpritesheetData, cachePrefix: asset.data?.cachePrefix });
  await sheet.parse();
  return sheet;
}

export async function loadFont({ rez, name, url, asset, onUnload }: Request): Promise<BitmapFont> {
  const { picture, lineHeight, glyphs, kernings } = fontSheetOf(await rez.read(name));
  const chars: BitmapFontData['chars'] = {};
  for (const { code, left, advance, ...place } of glyphs) {
    const letter = String.fromCodePoint(code);
    chars[letter] = { ...place, id: code, letter, page: 0, xOffset: left, yOffset: 0, xAdvance: advance, kerning: {} };
  }
  for (const { first, second, amount } of kernings) {
    const char = chars[String.fromCodePoint(second)];
    if (char) char.kerning[String.fromCodePoint(first)] = amount;
  }
  const { family: fontFamily = name, ...textureOptions } = asset.data ?? {};
  const source = new ImageSource({ resource: await createImageBitmap(picture), label: url, ...textureOptions });
  const data = {
    chars,
    fontFamily,
    lineHeight,
    fontSize: lineHeight,
    baseLineOffset: 0,
    pages: [{ id: 0, file: name }],
  };
  const font = new BitmapFont({ data, textures: [new Texture({ source })] }, url);
  onUnload(font, () => font.destroy());
  return font;
}
