import type { RezFile } from '../rez/rez-file.js';
import type { RezSource } from '../rez/source.js';
import { urlSource } from '../rez/url-source.js';

/** How much the directory may have grown and still come in one request. */
const ROOM_TO_GROW = 8192;

/** The next version of `rez`. Opening takes three reads, one after another, and this makes one request of them. */
export async function liveSource(rez: RezFile, url: string): Promise<RezSource> {
  const inner = urlSource(url, { cache: 'no-store' });
  const head = await inner.read(0, firstDataOffset(rez) + ROOM_TO_GROW);
  const source: RezSource = {
    size: inner.size,
    read(offset, length): Uint8Array | Promise<Uint8Array> {
      // Loads always ask the server, and so learn of a build that has not been announced yet.
      const isOpening = rez.store.archive.source !== source;
      const end = offset + length;
      return isOpening && end <= head.length ? head.subarray(offset, end) : inner.read(offset, length);
    },
  };
  return source;
}

function firstDataOffset(rez: RezFile): number {
  const { entries } = rez.store.archive.directory;
  return entries.reduce((least, { offset }) => Math.min(least, offset), entries[0]?.offset ?? 0);
}
