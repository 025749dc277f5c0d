import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname as machineName } from 'node:os';

const LOOPBACK = /^(?:(?:[\w-]+\.)*localhost|127(?:\.\d{1,3}){3}|\[::1\])$/;
const HOST_HEADER = /^(\[[\da-f:.]+\]|[\w.-]+)(?::\d+)?$/;

/**
 * Whether a request was meant for a server that listens on `bound`. A web site can point a name of its own at this
 * machine, and the Host header is what gives that away.
 */
export function isOwnHost(request: IncomingMessage, bound: string, allowed: readonly string[]): boolean {
  const name = hostOf(request);
  if (name === undefined) return false;
  if (LOOPBACK.test(name) || allowed.includes(name) || name === bound.toLowerCase()) return true;
  if (isLoopback(bound)) return false;
  const machine = machineName().toLowerCase();
  return isIP(name.replace(/^\[|\]$/g, '')) !== 0 || name === machine || name === `${machine}.local`;
}

/** Whether the page that made a request, if one did, comes from this machine or from an allowed host. */
export function isOwnOrigin(request: IncomingMessage, allowed: readonly string[] = []): boolean {
  const { origin } = request.headers;
  if (origin === undefined) return true;
  if (!URL.canParse(origin)) return false;
  const { hostname } = new URL(origin);
  return LOOPBACK.test(hostname) || hostname === hostOf(request) || allowed.includes(hostname);
}

function isLoopback(address: string): boolean {
  return address === '::1' || LOOPBACK.test(address.toLowerCase());
}

function hostOf({ headers }: IncomingMessage): string | undefined {
  // HTTP/2, which Vite speaks over TLS, has its own header for it.
  return HOST_HEADER.exec(String(headers.host ?? headers[':authority'] ?? '').toLowerCase())?.[1];
}
