import type { RezFile } from '../rez/rez-file.js';
import type { RezSource } from '../rez/source.js';
import { UrlSource } from '../rez/url/url-source.js';

/** How much the directory may have grown and still come in one request. */
const ROOM_TO_GROW = 8192;

/** The next version of `rez`. It reads nothing ahead, since most of what a game needs is cached from the last. */
export function liveSource(rez: RezFile, url: string): RezSource {
  const source = new UrlSource(url, {});
  source.reader.stopReadingAhead();
  source.reader.opening = { first: firstDataOffset(rez) + ROOM_TO_GROW, extra: ROOM_TO_GROW };
  return source;
}

function firstDataOffset(rez: RezFile): number {
  const { entries } = rez.store.archive.directory;
  return entries.reduce((least, { offset }) => Math.min(least, offset), entries[0]?.offset ?? 0);
}
