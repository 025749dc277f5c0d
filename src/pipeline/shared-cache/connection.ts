import * as http from 'node:http';
import * as https from 'node:https';
import { RezError } from '../../formats/error.js';
import type { SharedCacheSettings } from './settings.js';

// The server starts with some patience to spend, and earns it back with each answer and each byte.
// So it is dropped whether it stalls once or is merely too slow all along to be worth the wait.
const PATIENCE_MS = 3000;
const MS_PER_ANSWER = 10;
const BYTES_PER_MS = 250;

/** The requests of one round of downloads or uploads. The first failure ends them all. */
export class Connection {
  readonly #settings: SharedCacheSettings;
  readonly #client: typeof http | typeof https;
  readonly #agent: http.Agent;
  readonly #requests = new Set<http.ClientRequest>();
  #deadline = performance.now() + PATIENCE_MS;
  #timer?: NodeJS.Timeout;
  #failure?: unknown;

  constructor(settings: SharedCacheSettings) {
    this.#settings = settings;
    this.#client = settings.url.startsWith('https') ? https : http;
    this.#agent = new this.#client.Agent({ keepAlive: true });
    this.#earn(0);
  }

  /** Resolves to nothing if the server does not have it. */
  async get(path: string, maxSize: number): Promise<Uint8Array | undefined> {
    const response = await this.#send('GET', path);
    if (response.statusCode !== 200) {
      response.resume();
      if (response.statusCode === 404) return undefined;
      throw refusal(response, 'a download');
    }
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of response) {
      size += chunk.length;
      if (size > maxSize) throw new RezError('corrupt', 'it sent more than was asked for');
      chunks.push(chunk);
      this.#earn(chunk.length / BYTES_PER_MS);
    }
    return Buffer.concat(chunks);
  }

  async put(path: string, body: Uint8Array): Promise<void> {
    this.#earn(body.length / BYTES_PER_MS);
    const response = await this.#send('PUT', path, body);
    response.resume();
    if (Math.floor((response.statusCode ?? 0) / 100) !== 2) throw refusal(response, 'an upload');
  }

  /** Ends every request. Returns the first reason that it was given. */
  close(reason?: unknown): unknown {
    this.#failure ??= reason;
    clearTimeout(this.#timer);
    for (const request of this.#requests) request.destroy();
    this.#agent.destroy();
    return this.#failure;
  }

  /** Redirects are not followed, so credentials go to the configured server alone. */
  #send(method: string, path: string, body?: Uint8Array): Promise<http.IncomingMessage> {
    return new Promise((resolve, reject) => {
      if (this.#failure) throw this.#failure;
      const { url, authorization } = this.#settings;
      const headers = { ...(authorization && { authorization }), ...(body && { 'content-length': body.length }) };
      const request = this.#client.request(url + path, { method, headers, agent: this.#agent }, (response) => {
        this.#earn(MS_PER_ANSWER);
        resolve(response);
      });
      this.#requests.add(request);
      request.on('close', () => {
        this.#requests.delete(request);
        reject(new RezError('io', 'it gave no proper answer'));
      });
      request.on('error', (error: NodeJS.ErrnoException) => {
        // The server closed a kept-alive connection just as it was used again.
        if (request.reusedSocket && error.code === 'ECONNRESET') resolve(this.#send(method, path, body));
        else reject(error);
      });
      request.end(body);
    });
  }

  #earn(milliseconds: number): void {
    if (this.#failure) return;
    const now = performance.now();
    this.#deadline = Math.max(this.#deadline, Math.min(this.#deadline, now + PATIENCE_MS) + milliseconds);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.close(new RezError('io', 'it is too slow')), this.#deadline - now).unref();
  }
}

function refusal({ statusCode }: http.IncomingMessage, what: string): RezError {
  const remedy =
    statusCode === 401 || statusCode === 403 ? '; check the credentials in the environment, or set "readOnly"' : '';
  return new RezError('io', `it answered ${what} with status ${statusCode}${remedy}`);
}
