import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { isOwnHost, isOwnOrigin } from './access.js';
import { encodePath } from './outputs.js';
import { sendText } from './send-file.js';
import { parseTarget, respond, Site } from './site.js';

export interface ServerOptions {
  /** An absolute path. */
  manifest: string;
  host: string;
  port: number;
  /** Further host names that the server may be called by, and that pages may come from. In lower case. */
  allowed: readonly string[];
}

export interface DevServer {
  /** Ends in a slash. */
  url: string;
  site: Site;
  archiveUrls(): string[];
  close(): Promise<void>;
}

/** The server of `rezkit watch --serve`. Rejects with the system's error if it cannot listen. */
export async function startServer(options: ServerOptions): Promise<DevServer> {
  const site = new Site({ manifest: options.manifest, inspector: '' });
  const server = createServer((request, response) => {
    answer(site, options, request, response).catch(() => response.destroy());
  });
  await once(server.listen(options.port, options.host), 'listening');
  const url = urlOf(server.address() as AddressInfo);
  return {
    url,
    site,
    archiveUrls: () => [...site.paths.values()].map((path) => url + encodePath(path)),
    async close(): Promise<void> {
      site.close();
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function answer(
  site: Site,
  { host, allowed }: ServerOptions,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (!isOwnHost(request, host, allowed))
    return sendText(response, 403, 'This server does not go by that name. --allow adds one.');
  if (!isOwnOrigin(request, allowed))
    return sendText(response, 403, 'Pages from that origin may not use this server. --allow adds one.');
  await site.ready;
  const target = parseTarget(request.url ?? '', '/');
  const route = target && site.route(target.path, target.query);
  return respond(route ?? (() => sendText(response, 404, 'There is no such archive.')), request, response);
}

function urlOf({ address, family, port }: AddressInfo): string {
  if (address === '0.0.0.0' || address === '::') return `http://localhost:${port}/`;
  return `http://${family === 'IPv6' ? `[${address}]` : address}:${port}/`;
}
