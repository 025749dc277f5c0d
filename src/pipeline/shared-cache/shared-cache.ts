import { RezError } from '../../formats/error.js';
import type { Cache, CachedResult } from '../cache/cache.js';
import { sha256 } from '../hash.js';
import { inputsHold } from '../jobs/inputs.js';
import { keyOf, sourceHashOf } from '../jobs/key.js';
import { sourcesOf } from '../plan/jobs.js';
import type { Job } from '../plan/plan.js';
import { BuildError, type Problem, TryAgain } from '../problem.js';
import { decodeActionResult, encodeActionResult } from './action-result.js';
import { decodeBundle, encodeBundle } from './bundle.js';
import { Connection } from './connection.js';
import type { SharedCacheSettings } from './settings.js';

interface Transfer {
  /** Roughly the bytes that it holds in memory. */
  size: number;
  run(connection: Connection): Promise<void>;
}

const PARALLEL_REQUESTS = 16;
const MAX_BYTES_IN_FLIGHT = 48 << 20;
const MAX_ACTION_RESULT_SIZE = 1 << 16;
const MAX_BUNDLE_SIZE = 2 ** 31;
/** How long a watcher leaves a failing server alone. */
const RETRY_MS = 60_000;

/** A team's cache, over Bazel's HTTP protocol. Whatever goes wrong with it costs one warning and a local build. */
export class SharedCache {
  readonly #settings: SharedCacheSettings;
  readonly #id: string;
  #warnings: Problem[] = [];
  #failedAt?: number;
  #isDamaged = false;

  constructor(settings: SharedCacheSettings) {
    this.#settings = settings;
    this.#id = sha256(settings.url).slice(0, 8);
  }

  get isDown(): boolean {
    return this.#failedAt !== undefined && Date.now() - this.#failedAt < RETRY_MS;
  }

  hasSettings(settings: SharedCacheSettings): boolean {
    return JSON.stringify(settings) === JSON.stringify(this.#settings);
  }

  takeWarnings(): Problem[] {
    return this.#warnings.splice(0);
  }

  /** Copies what the server has for these jobs into the local cache, and returns how many sources that serves. */
  async download(jobs: Job[], cache: Cache, signal: AbortSignal): Promise<number> {
    if (this.isDown) return 0;
    const wanted = new Map<string, Job[]>();
    for (const job of jobs) {
      const hash = sourceHashOf(job);
      const key = hash && keyOf(job, hash);
      const local = key ? cache.get(key) : undefined;
      if (key && !(local && inputsHold(local.inputs, job.rule))) wanted.set(key, [...(wanted.get(key) ?? []), job]);
    }
    let served = 0;
    const transfers = [...wanted].map(
      ([key, [job, ...duplicates]]): Transfer => ({
        size: sourcesOf(job).reduce((sum, { file }) => sum + job.rule.scope.disk.look(file).size, 0),
        run: async (connection) => {
          const result = await fetchResult(connection, key);
          if (!result || !inputsHold(result.inputs, job.rule)) return;
          cache.put(key, result, result.inputs).sharedWith = this.#id;
          served += [job, ...duplicates].flatMap(sourcesOf).length;
        },
      }),
    );
    await this.#transfer(transfers, signal);
    return served;
  }

  /** Sends the results that the server is not known to have. That also mends the entries that it had damaged. */
  async upload(results: (CachedResult | undefined)[], cache: Cache, signal: AbortSignal): Promise<void> {
    if (this.#settings.readOnly || (this.isDown && !this.#isDamaged)) return;
    const unshared = new Set(results.filter((result) => result?.sharedWith !== this.#id));
    const transfers = [...cache.results]
      .filter(([, result]) => unshared.has(result))
      .map(
        ([key, result]): Transfer => ({
          size: result.outputs.reduce((sum, { packedSize }) => sum + packedSize, 0),
          run: async (connection) => {
            const bundle = encodeBundle(key, result, (hash, target) => cache.packs.read(hash, target));
            const hash = sha256(bundle);
            await connection.put(`cas/${hash}`, bundle);
            await connection.put(`ac/${sha256(key)}`, encodeActionResult({ hash, size: bundle.length }));
            result.sharedWith = this.#id;
          },
        }),
      );
    await this.#transfer(transfers, signal);
  }

  async #transfer(transfers: Transfer[], signal: AbortSignal): Promise<void> {
    if (transfers.length === 0) return;
    const connection = new Connection(this.#settings);
    const abort = (): void => void connection.close(signal.reason);
    signal.addEventListener('abort', abort);
    const running = new Set<Promise<unknown>>();
    let bytesInFlight = 0;
    let failure: unknown;
    for (const { size, run } of transfers) {
      while (running.size >= PARALLEL_REQUESTS || (running.size > 0 && bytesInFlight + size > MAX_BYTES_IN_FLIGHT))
        await Promise.race(running);
      if (failure) break;
      bytesInFlight += size;
      const transfer: Promise<unknown> = run(connection)
        .catch((error) => {
          failure = connection.close(error);
        })
        .finally(() => {
          bytesInFlight -= size;
          running.delete(transfer);
        });
      running.add(transfer);
    }
    await Promise.all(running);
    connection.close();
    signal.removeEventListener('abort', abort);
    signal.throwIfAborted();
    if (failure instanceof BuildError || failure instanceof TryAgain) throw failure;
    if (failure) this.#giveUp(failure);
    else this.#failedAt = undefined;
  }

  #giveUp(failure: unknown): void {
    // Node's own messages may quote a header, so only their codes are shown.
    const cause =
      failure instanceof RezError
        ? failure.message
        : `it cannot be reached (${(failure as NodeJS.ErrnoException).code})`;
    const message = `going on without the shared cache at ${this.#settings.url}: ${cause}`;
    if (this.#failedAt === undefined) this.#warnings.push({ ...this.#settings.where, message });
    this.#failedAt = Date.now();
    this.#isDamaged = failure instanceof RezError && failure.code !== 'io';
  }
}

async function fetchResult(connection: Connection, key: string): Promise<ReturnType<typeof decodeBundle> | undefined> {
  const action = await connection.get(`ac/${sha256(key)}`, MAX_ACTION_RESULT_SIZE);
  if (!action) return undefined;
  const { hash, size } = decodeActionResult(action);
  const bundle = await connection.get(`cas/${hash}`, Math.min(size, MAX_BUNDLE_SIZE));
  if (bundle && sha256(bundle) !== hash) throw new RezError('checksum-mismatch', 'it sent a damaged result');
  return bundle && decodeBundle(key, bundle);
}
