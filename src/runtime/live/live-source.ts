import { RezError } from '../../formats/error.js';
import type { RezFile } from '../rez/rez-file.js';
import type { RezSource } from '../rez/source.js';
import { urlSource } from '../rez/url-source.js';

/** How much the directory may have grown and still come in one request. */
const ROOM_TO_GROW = 8192;

export function isSourceChanged(error: unknown): boolean {
  return error instanceof RezError && error.code === 'source-changed';
}

/**
 * The next version of `rez`, on the dev server. A load may get there after a further build and before its announcement.
 * This source then calls `refresh` before it fails, whereupon RezFile sees that the resource was replaced, and reads it
 * again from the newest version.
 */
export async function liveSource(rez: RezFile, url: string, refresh: () => Promise<unknown>): Promise<RezSource> {
  const inner = urlSource(url, { cache: 'no-store' });
  // Opening takes three reads of the directory, one after another. This makes one request of them.
  const head = await inner.read(0, firstDataOffset(rez) + ROOM_TO_GROW);
  const isInUse = (): boolean => rez.store.archive.source === source;
  const source: RezSource = {
    size: inner.size,
    async read(offset, length): Promise<Uint8Array> {
      if (!isInUse() && offset + length <= head.length) return head.subarray(offset, offset + length);
      try {
        return await inner.read(offset, length);
      } catch (error) {
        // Not while it is still being opened, when the refresh would be waiting for this very read.
        if (isSourceChanged(error) && isInUse()) await refresh();
        throw error;
      }
    },
  };
  return source;
}

function firstDataOffset(rez: RezFile): number {
  const { entries } = rez.store.archive.directory;
  return entries.reduce((least, { offset }) => Math.min(least, offset), entries[0]?.offset ?? 0);
}
