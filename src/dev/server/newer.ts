import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import type { Newer } from '../../runtime/live/protocol.js';
import { sendText } from './send-file.js';

/** Up to this size they go in the status itself, which saves a game a request. */
const MAX_INLINE_SIZE = 64 << 10;

/** The resources that games are sent before their archives have been written, by each archive's file. */
export class NewerResources {
  #byFile = new Map<string, { bytes: Uint8Array; status: Newer }>();

  set(archives: Map<string, Uint8Array>): void {
    const before = this.#byFile;
    this.#byFile = new Map();
    for (const [file, bytes] of archives) {
      const known = before.get(file);
      const data = bytes.length <= MAX_INLINE_SIZE ? Buffer.from(bytes).toString('base64') : undefined;
      this.#byFile.set(file, known?.bytes === bytes ? known : { bytes, status: { tag: randomUUID(), data } });
    }
  }

  statusOf(file: string): Newer | undefined {
    return this.#byFile.get(file)?.status;
  }

  send(file: string, tag: string, response: ServerResponse): void {
    const newer = this.#byFile.get(file);
    if (newer?.status.tag !== tag) sendText(response, 404, 'These resources are no longer the newest.');
    else
      response
        .writeHead(200, { 'content-type': 'application/octet-stream', 'cache-control': 'no-store' })
        .end(newer.bytes);
  }
}
