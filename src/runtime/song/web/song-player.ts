import { RezError } from '../../../formats/error.js';
import { type SongImporter, toPackageBytes } from '../importer.js';
import type { SongOptions } from '../options.js';
import type { Command, Report, SongStatus } from './messages.js';

/** @internal */
export interface Link {
  context: AudioContext;
  node: AudioWorkletNode;
  importers: SongImporter[];
  /** Undoes what was set up for this player alone. */
  cleanUp(): void;
}

/**
 * Controls a Sequencer on the audio thread. Each method settles when that has acted, and the properties tell what
 * it last reported.
 */
export class SongPlayer {
  /** Called as each row is mixed. `time` is when it sounds, on the audio context's clock. */
  onRow: ((order: number, row: number, time: number) => void) | undefined;
  onEnd: (() => void) | undefined;
  readonly #link: Link;
  readonly #waiting: { resolve(): void; reject(error: Error): void }[] = [];
  #status: SongStatus = { isPlaying: false, isPaused: false, duration: 0, position: 0, order: 0, row: 0 };
  #isClosed = false;

  /** @internal */
  constructor(link: Link) {
    this.#link = link;
    link.node.port.onmessage = ({ data }) => this.#hear(data);
  }

  get isPlaying(): boolean {
    return this.#status.isPlaying;
  }

  get isPaused(): boolean {
    return this.#status.isPaused;
  }

  get duration(): number {
    return this.#status.duration;
  }

  /** In seconds, as of the last row. */
  get position(): number {
    return this.#status.position;
  }

  get order(): number {
    return this.#status.order;
  }

  get row(): number {
    return this.#status.row;
  }

  /** Starts another song; without one, starts the same song from where it stands. */
  async play(song?: Uint8Array): Promise<void> {
    // A view of an arena would take the whole arena with it to the other thread.
    const bytes = song && new Uint8Array(toPackageBytes(song, this.#link.importers));
    await this.#send({ method: 'play', args: [bytes] }, bytes ? [bytes.buffer] : []);
  }

  stop(): Promise<void> {
    return this.#send({ method: 'stop', args: [] });
  }

  pause(): Promise<void> {
    return this.#send({ method: 'pause', args: [] });
  }

  resume(): Promise<void> {
    return this.#send({ method: 'resume', args: [] });
  }

  reset(): Promise<void> {
    return this.#send({ method: 'reset', args: [] });
  }

  seek(seconds: number): Promise<void> {
    return this.#send({ method: 'seek', args: [seconds] });
  }

  jumpToOrder(order: number, row?: number): Promise<void> {
    return this.#send({ method: 'jumpToOrder', args: [order, row] });
  }

  muteChannel(channel: number, muted?: boolean): Promise<void> {
    return this.#send({ method: 'muteChannel', args: [channel, muted] });
  }

  set(options: SongOptions): Promise<void> {
    return this.#send({ method: 'set', args: [options] });
  }

  /** Ends the player for good, and closes the audio context if it made that itself. */
  async close(): Promise<void> {
    if (this.#isClosed) return;
    const reply = this.#send({ method: 'close', args: [] });
    this.#isClosed = true;
    await reply.catch(() => {});
    this.#link.node.disconnect();
    this.#link.cleanUp();
  }

  #send(command: Command, transfer: Transferable[] = []): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#isClosed || this.#link.context.state === 'closed')
        throw new RezError('invalid-state', 'The song player is closed.');
      this.#link.node.port.postMessage(command, transfer);
      this.#waiting.push({ resolve, reject });
    });
  }

  #hear(report: Report): void {
    if (report.kind === 'refusal') {
      this.#waiting.shift()?.reject(new RezError(report.code, report.message));
      return;
    }
    this.#status = report.status;
    if (report.kind === 'reply') this.#waiting.shift()?.resolve();
    else if (report.kind === 'row') this.onRow?.(this.order, this.row, report.currentTime);
    else this.onEnd?.();
  }
}
