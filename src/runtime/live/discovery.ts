import { RezError } from '../../formats/error.js';
import { pauseBeforeRetry, withOwnSignal } from '../waiting.js';
import { ARCHIVE_HEADER, STATUS_HEADER } from './protocol.js';

export interface DevServer {
  statusUrl: string;
  /** What its status calls the archive. */
  path: string;
}

/**
 * Asks an archive's URL which dev server it comes from, until there is an answer or `signal` aborts.
 * `onTrouble` hears of each attempt that failed.
 */
export async function discover(
  url: string,
  signal: AbortSignal,
  onTrouble: (error: RezError) => void,
): Promise<DevServer | undefined> {
  for (let failures = 0; !signal.aborted; failures++) {
    const response = await withOwnSignal(signal, (own) =>
      fetch(url, { method: 'HEAD', cache: 'no-store', signal: own }),
    ).catch(() => undefined);
    const [status, path] = [STATUS_HEADER, ARCHIVE_HEADER].map((name) => response?.headers.get(name));
    if (response && status && path) return { statusUrl: new URL(status, response.url).href, path };

    // A single-page server answers with its page for a file that it does not have yet.
    if (response?.ok && !response.headers.get('content-type')?.startsWith('text/html')) {
      onTrouble(new RezError('unsupported', `${url} is not served by "rezkit watch --serve" or rezkit/vite.`));
      return undefined;
    }
    const trouble = response ? `has no archive (status ${response.status})` : 'does not answer';
    onTrouble(new RezError(response ? 'not-found' : 'io', `${url} ${trouble}. Hot reload keeps trying.`));
    await pauseBeforeRetry(failures, signal);
  }
  return undefined;
}
