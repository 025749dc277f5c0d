import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** An ExecutedActionMetadata field, which bazel-remote adds to every action result that it stores. */
const WORKER_METADATA = Buffer.from('\x4a\x08\x0a\x06worker', 'latin1');

/**
 * A cache on loopback with bazel-remote's rules. `server.override(request, response)` answers in its place, and
 * `server.intercept(request)` may give a status for one request.
 */
export async function startCacheServer() {
  const state = { entries: new Map(), requests: [], override: undefined, url: '' };
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const body = await buffer(request).catch(() => Buffer.of());
    state.requests.push({ method, url, authorization: headers.authorization });
    if (state.override) return state.override(request, response);
    const status = state.intercept?.(request);
    if (status) return response.writeHead(status).end();
    const [, kind, hash] = /^\/(?:.*\/)?(ac|cas)\/([a-f0-9]{64})$/.exec(url) ?? [];
    const isFalseBlob = kind === 'cas' && createHash('sha256').update(body).digest('hex') !== hash;
    if (!kind || (method === 'PUT' && (!headers['content-length'] || isFalseBlob)))
      return response.writeHead(400).end();
    if (method === 'PUT') state.entries.set(url, kind === 'ac' ? Buffer.concat([body, WORKER_METADATA]) : body);
    response.writeHead(state.entries.has(url) ? 200 : 404).end(method === 'GET' ? state.entries.get(url) : undefined);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  state.url = `http://127.0.0.1:${server.address().port}/team`;
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return state;
}
