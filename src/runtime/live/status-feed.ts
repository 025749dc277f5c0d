import { pause, pauseBeforeRetry, withOwnSignal } from '../waiting.js';
import { AFTER_PARAMETER, type LiveStatus } from './protocol.js';

/** Gets nothing when the server stops answering. */
type Listener = (status: LiveStatus | undefined) => void;

interface Feed {
  listeners: Set<Listener>;
  controller: AbortController;
  status?: LiveStatus;
}

/** A server that has enough requests waiting answers at once that nothing is new. */
const POLL_MS = 200;

/** By URL. All of a page's archives share one request, as a browser allows only six connections to a server. */
const feeds = /* @__PURE__ */ new Map<string, Feed>();

/** Tells `listener` the server's status, now and whenever it changes. Returns the function that stops. */
export function followStatus(url: string, listener: Listener): () => void {
  const feed = feeds.get(url) ?? { listeners: new Set(), controller: new AbortController() };
  feed.listeners.add(listener);
  if (!feeds.has(url)) void keepAsking(url, feed);
  feeds.set(url, feed);
  if (feed.status) listener(feed.status);
  return () => {
    if (!feed.listeners.delete(listener) || feed.listeners.size > 0) return;
    feeds.delete(url);
    feed.controller.abort();
  };
}

async function keepAsking(url: string, feed: Feed): Promise<void> {
  const { signal } = feed.controller;
  for (let failures = 0; !signal.aborted; ) {
    const status = await withOwnSignal(signal, (own) => ask(url, feed.status, own)).catch(() => undefined);
    const isNews = status?.revision !== feed.status?.revision;
    feed.status = status;
    if (isNews) for (const listener of [...feed.listeners]) listener(status);
    if (!status) await pauseBeforeRetry(failures, signal);
    else if (!isNews) await pause(POLL_MS, signal);
    failures = status ? 0 : failures + 1;
  }
}

async function ask(url: string, known: LiveStatus | undefined, signal: AbortSignal): Promise<LiveStatus | undefined> {
  const query = known ? `${url.includes('?') ? '&' : '?'}${AFTER_PARAMETER}=${encodeURIComponent(known.revision)}` : '';
  const response = await fetch(url + query, { cache: 'no-store', signal });
  if (response.status === 204) return known;
  const status = await response.json();
  // Another program may have taken over the port.
  return typeof status.revision === 'string' && typeof status.protocol === 'number' ? status : undefined;
}
