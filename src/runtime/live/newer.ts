// A save reaches the game before its archive has been written, as a small archive of what is newer than that.
import { RezError } from '../../formats/error.js';
import { Archive } from '../rez/archive.js';
import type { RezFile } from '../rez/rez-file.js';
import { NEWER_PARAMETER, type Newer } from './protocol.js';

/** Nothing if the server has moved on since, in which case its next status is on the way. */
export async function openNewer(rez: RezFile, url: string, { tag, data }: Newer): Promise<Archive | undefined> {
  const { codecs } = rez.store.archive.options;
  if (data !== undefined) return Archive.open(fromBase64(data), { codecs });
  const response = await fetch(`${url}${url.includes('?') ? '&' : '?'}${NEWER_PARAMETER}=${tag}`, {
    cache: 'no-store',
  });
  if (response.status === 404) return undefined;
  if (!response.ok) throw new RezError('io', `${url} answered ${response.status}.`);
  return Archive.open(await response.arrayBuffer(), { codecs });
}

function fromBase64(data: string): Uint8Array {
  const text = atob(data);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}
