import { readFileSync } from 'node:fs';
import nodeModule from 'node:module';
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { tryStat } from '../disk/facts.js';
import { sha256 } from '../hash.js';
import { type Edge, tracingResolver } from './import-trace.js';
import { traceRequire } from './require-trace.js';

/** Absolute paths to the hashes of their contents; null where there is no file. */
export type ModuleHashes = Record<string, string | null>;

/** Stands for the hash of a file that was written while it was being imported. It equals no real one. */
export const UNSETTLED = 'unsettled';

const FILE_CLOCK_LAG_MS = 10;

/** Records which files the users' plugins are made of, as this thread imports them. */
export class ModuleGraph {
  readonly #imports = new Map<string, Set<string>>();
  readonly #hashes = new Map<string, string | null>();
  readonly #port?: MessagePort;

  constructor(hooks: URL) {
    traceRequire((edge) => this.#add(edge));
    const { registerHooks } = nodeModule as { registerHooks?: (hooks: object) => void };
    if (registerHooks) {
      registerHooks({ resolve: tracingResolver((edge) => this.#add(edge)) });
      return;
    }
    const { port1, port2 } = new MessageChannel();
    nodeModule.register(hooks, { data: port2, transferList: [port2] });
    this.#port = port1;
  }

  /** Every file that `start` has led to so far. Those not seen before were imported after the time `since`. */
  filesOf(start: string, since: number): ModuleHashes {
    for (let next = this.#nextEdge(); next; next = this.#nextEdge()) this.#add(next);
    const files = new Set(this.#imports.get(start));
    for (const file of files) {
      for (const imported of this.#imports.get(file) ?? []) files.add(imported);
    }
    return Object.fromEntries([...files].map((file) => [file, this.#hash(file, since)]));
  }

  #nextEdge(): Edge | undefined {
    return this.#port && receiveMessageOnPort(this.#port)?.message;
  }

  #add([importer, files]: Edge): void {
    this.#imports.set(importer, new Set([...(this.#imports.get(importer) ?? []), ...files]));
  }

  #hash(file: string, since: number): string | null {
    if (!this.#hashes.has(file)) {
      const hash = tryStat(file)?.isFile() ? sha256(readFileSync(file)) : null;
      const changed = tryStat(file)?.ctimeMs ?? 0;
      this.#hashes.set(file, changed > since - FILE_CLOCK_LAG_MS && changed <= Date.now() ? UNSETTLED : hash);
    }
    return this.#hashes.get(file) ?? null;
  }
}
