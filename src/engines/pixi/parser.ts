// The LoadParser that answers for every URL that an archive has.
import {
  Assets,
  ExtensionType,
  extensions,
  getFontFamilyName,
  getResolutionOfUrl,
  type Loader,
  type LoaderParser,
  LoaderParserPriority,
  type ResolvedAsset,
} from 'pixi.js';
import type { RezFile } from '../../runtime/rez/rez-file.js';
import { find, isFont, withObjectUrl } from '../resources.js';
import { loadAudioBuffer } from '../sounds.js';
import { loadAtlas, loadFont, loadTexture, type Request } from './assets.js';

const DECODED_BY_BROWSER = /^image\/(png|jpeg|webp|avif|bmp)$/;

const archives = /* @__PURE__ */ new Set<RezFile>();
/** By URL: what each asset that came from an archive was asked for with. */
export const requests = /* @__PURE__ */ new Map<string, Request>();
const unloaders = /* @__PURE__ */ new WeakMap<object, () => unknown>();

export function addArchive(rez: RezFile): void {
  if (archives.size === 0) install();
  archives.add(rez);
}

function install(): void {
  // A load that names its `parser` is offered to no other.
  for (const parser of Assets.loader.parsers) {
    const { load } = parser;
    if (!load) continue;
    parser.load = (url, asset, loader) => answer(url, asset, loader, parser) ?? load.call(parser, url, asset, loader);
  }
  extensions.add({
    id: 'rezkit',
    name: 'rezkit',
    extension: { type: ExtensionType.LoadParser, priority: LoaderParserPriority.High + 1, name: 'rezkit' },
    test: (url: string, asset?: ResolvedAsset) => !!find(archives, url, asset?.src),
    load: (url: string, asset: ResolvedAsset, loader: Loader) => answer(url, asset, loader),
    unload: async (value: object) => void (await unloaders.get(value)?.()),
  });
}

function answer(
  url: string,
  asset: ResolvedAsset = {},
  loader = Assets.loader,
  named?: LoaderParser,
): Promise<unknown> | undefined {
  const found = find(archives, url, asset.src);
  if (!found) return undefined;
  const request: Request = { ...found, url, asset, loader, onUnload: (value, unload) => unloaders.set(value, unload) };
  requests.set(url, request);
  return named ? loadFile(request, named) : loadResource(request);
}

async function loadResource(request: Request): Promise<unknown> {
  if (request.type === 'atlas') return loadAtlas(request);
  if (request.type === 'sound') return loadAudioBuffer(request);
  if (request.type === 'song') return request.rez.read(request.name);
  return isFont(request) ? loadFont(request) : loadFile(request);
}

/** Goes by content where that tells, since a converted picture or map keeps its source's name. */
async function loadFile(request: Request, named?: LoaderParser): Promise<unknown> {
  const { rez, name, url, asset, loader } = request;
  const blob = await rez.blob(name);
  if (named ? named.id === 'texture' : DECODED_BY_BROWSER.test(blob.type)) return loadTexture(request, blob);
  if (!named && blob.type === 'application/json') return rez.json(name);
  const urlByContent = blob.type === 'image/ktx2' ? `${url}.ktx2` : url;
  const parser =
    named ??
    loader.parsers.find((each) => each.id !== 'rezkit' && each.load && each.test?.(urlByContent, asset, loader));
  if (parser) return delegate(request, blob, parser);
  if (blob.type.startsWith('image/')) return loadTexture(request, blob);
  return /^text\/|json$/.test(blob.type) ? rez.text(name) : new Uint8Array(await blob.arrayBuffer());
}

/** Has one of PixiJS's own parsers read the resource from an object URL. */
async function delegate({ url, asset, loader, onUnload }: Request, blob: Blob, parser: LoaderParser): Promise<unknown> {
  // What parsers would have read from the real URL.
  const data = { family: getFontFamilyName(url), resolution: getResolutionOfUrl(url), mime: blob.type, ...asset.data };
  const load = async (objectUrl: string): Promise<unknown> =>
    parser.load?.(objectUrl, { ...asset, src: objectUrl, data }, loader);
  // A video goes on reading while it plays.
  const lasting = blob.type.startsWith('video/') ? URL.createObjectURL(blob) : undefined;
  const value = await (lasting ? load(lasting) : withObjectUrl(blob, load));
  if (value instanceof Object) {
    onUnload(value, async () => {
      await parser.unload?.(value, asset, loader);
      if (lasting) URL.revokeObjectURL(lasting);
    });
  }
  return value;
}
