// What the adapters share: finding a resource by URL, and reading those that have parts.
import type { RezEntry } from '../formats/archive.js';
import type { AtlasJson } from '../formats/atlas.js';
import type { RezFile } from '../runtime/rez/rez-file.js';

/** By name, so that it means the newest version after a hot reload. */
export interface Found {
  rez: RezFile;
  name: string;
  type: RezEntry['type'];
}

/** Of several archives, the one that was added last wins. Those that were closed are passed over. */
export function find(archives: Iterable<RezFile>, ...urls: unknown[]): Found | undefined {
  for (const rez of [...archives].reverse()) {
    for (const url of rez.store.closed ? [] : urls) {
      const entry = typeof url === 'string' ? rez.entryAt(url) : undefined;
      if (entry?.name !== undefined) return { rez, name: entry.name, type: entry.type };
    }
  }
  return undefined;
}

export function isFont({ type }: Found): boolean {
  return type === 'font3' || type === 'font4';
}

/** The name of the resource that the one called `name` refers to by a relative path. */
export function nameBeside(name: string, path: string): string {
  const parts = name.split('/').slice(0, -1);
  for (const part of path.split('/')) {
    if (part === '..') parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}

export interface AtlasPage {
  json: AtlasJson;
  /** The name of its picture. */
  picture: string;
}

/** A resource, what it refers to, and so on. */
export function partsOf(rez: RezFile, name: string): RezEntry[] {
  const parts = new Set([rez.entry(name)]);
  for (const part of parts) for (const key of part?.references ?? []) parts.add(rez.entry(key));
  return [...parts].filter((part) => part !== undefined);
}

/** Reads again if a reload came in between, so that a resource's parts are all of one version. */
export async function ofOneVersion<Result>({ rez, name }: Found, read: () => Promise<Result>): Promise<Result> {
  const version = (): string =>
    partsOf(rez, name)
      .map(({ checksum }) => checksum)
      .join();
  for (;;) {
    const before = version();
    const reading = read();
    await Promise.allSettled([reading]);
    if (version() === before) return reading;
  }
}

export function readAtlas(found: Found): Promise<AtlasPage[]> {
  return ofOneVersion(found, () => readPages(found));
}

async function readPages({ rez, name }: Found): Promise<AtlasPage[]> {
  const first = await rez.json<AtlasJson>(name);
  const others = (first.meta.related_multi_packs ?? []).map((path) => rez.json<AtlasJson>(nameBeside(name, path)));
  return [first, ...(await Promise.all(others))].map((json) => ({ json, picture: nameBeside(name, json.meta.image) }));
}

/** Lends `use` an object URL until its promise settles. */
export async function withObjectUrl<Result>(blob: Blob, use: (url: string) => Promise<Result>): Promise<Result> {
  const url = URL.createObjectURL(blob);
  try {
    return await use(url);
  } finally {
    URL.revokeObjectURL(url);
  }
}

export async function loadImage({ rez, name }: Omit<Found, 'type'>, image = new Image()): Promise<HTMLImageElement> {
  return withObjectUrl(await rez.blob(name), (url) => {
    image.src = url;
    return new Promise((resolve, reject) => {
      image.addEventListener('load', () => resolve(image), { once: true });
      image.addEventListener('error', () => reject(new Error(`The browser cannot decode ${name}.`)), { once: true });
    });
  });
}
