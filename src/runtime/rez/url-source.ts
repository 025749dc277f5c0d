import { RezError } from '../../formats/error.js';
import type { RezSource } from './source.js';

/** Passed on to `fetch`. */
export interface UrlSourceOptions {
  headers?: Record<string, string>;
  credentials?: 'omit' | 'same-origin' | 'include';
  cache?: 'default' | 'no-store' | 'reload' | 'no-cache' | 'force-cache';
}

const PARTIAL_CONTENT = 206;
const NOT_FOUND = 404;
const RANGE_NOT_SATISFIABLE = 416;
/** Browsers fail requests once too many are pending, as when a game loads everything at once. */
const MAX_REQUESTS = 64;

/**
 * Reads an archive by Range requests, or downloads it once if the server cannot serve ranges.
 * `RezFile.open(url)` does this by itself; call it to send headers or credentials.
 */
export function urlSource(url: string | { readonly href: string }, options?: UrlSourceOptions): RezSource {
  let whole: Uint8Array | undefined;
  let version: string | undefined;
  let size: number | undefined;
  let pending = 0;
  const waiting: (() => void)[] = [];

  const request = (range?: { range: string }): Promise<Response> =>
    fetch(`${url}`, { cache: 'no-cache', ...options, headers: { ...options?.headers, ...range } });

  /** Comparing validators does the work of If-Range, without the preflight that it would cost across origins. */
  function checkVersion({ headers }: Response, total = size): void {
    const seen = headers.get('etag')?.replace('W/', '') ?? `${headers.get('last-modified')}`;
    version ??= seen;
    size ??= total;
    if (seen !== version || total !== size) throw new RezError('source-changed', `${url} changed after it was opened.`);
  }

  /** Gives nothing if the server's ranges are of no use. */
  async function readPart(response: Response, offset: number, length: number): Promise<Uint8Array | undefined> {
    // Across origins this header is hidden unless the server exposes it.
    const [, start = offset, total] = response.headers.get('content-range')?.match(/(\d+)-\d+\/(\d+)/) ?? [];
    const bytes = await bytesOf(response).catch(() => undefined);
    const mayBeEncoded = !total || response.headers.get('content-encoding');
    // In Node, a range of a gzipped file arrives but cannot be decoded.
    if (!version && mayBeEncoded && bytes?.length !== length) return undefined;
    if (!bytes || +start !== offset) throw new RezError('io', `${url} cannot be read: broken range`);
    checkVersion(response, total ? +total : undefined);
    return bytes;
  }

  async function download(offset: number, length: number): Promise<Uint8Array> {
    if (whole) return whole.subarray(offset, offset + length);
    const range = { range: `bytes=${offset}-${offset + length - 1}` };
    let attempt = request(range);
    // In a browser, a range of a gzipped file fails like a network fault. Two at the very start are taken for that.
    if (!version) attempt = attempt.catch(() => request(range)).catch(() => request());
    let response = await attempt;
    if (response.status === RANGE_NOT_SATISFIABLE) {
      // Nothing past a known size is ever asked for, so then the file has shrunk.
      if (size) checkVersion(response, 0);
      return new Uint8Array();
    }
    if (response.status === PARTIAL_CONTENT) {
      const part = await readPart(response, offset, length);
      if (part) return part;
      response = await request();
    }
    if (!response.ok)
      throw new RezError(
        response.status === NOT_FOUND ? 'not-found' : 'io',
        `${url} cannot be read: ${response.status}`,
      );
    const bytes = await bytesOf(response);
    checkVersion(response, bytes.length);
    whole = bytes;
    return download(offset, length);
  }

  return {
    get size(): number | undefined {
      return size;
    },
    async read(offset, length): Promise<Uint8Array> {
      if (pending++ >= MAX_REQUESTS) await new Promise<void>((resolve) => waiting.push(resolve));
      try {
        return await download(offset, length);
      } finally {
        pending--;
        waiting.shift()?.();
      }
    },
    reopen: () => urlSource(url, options),
  };
}

export async function bytesOf(body: { arrayBuffer(): Promise<ArrayBuffer> }): Promise<Uint8Array> {
  return new Uint8Array(await body.arrayBuffer());
}
