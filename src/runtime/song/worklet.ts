// The entry point of the AudioWorklet, which is built into one self-contained file.
import { RezError } from '../../formats/error.js';
import { Transport } from './transport.js';
import { type Command, PROCESSOR_NAME, type Report } from './web/messages.js';

declare const sampleRate: number;
declare const currentTime: number;
declare const AudioWorkletProcessor: new () => {
  readonly port: { onmessage: ((event: { data: Command }) => void) | null; postMessage(report: Report): void };
};
declare function registerProcessor(name: string, processor: unknown): void;

class SongProcessor extends AudioWorkletProcessor {
  readonly #transport = new Transport({ sampleRate });
  #isClosed = false;

  constructor() {
    super();
    this.port.onmessage = ({ data }) => this.#obey(data);
    this.#transport.onRow = () => this.#report('row');
    this.#transport.onEnd = () => this.#report('end');
  }

  process(_inputs: unknown, outputs: Float32Array[][]): boolean {
    this.#transport.render(outputs[0][0], outputs[0][1]);
    return !this.#isClosed;
  }

  #obey({ method, args }: Command): void {
    try {
      this.#isClosed ||= method === 'close';
      Reflect.apply(this.#transport[method === 'close' ? 'disposeSong' : method], this.#transport, args);
      this.#report('reply');
    } catch (error) {
      const code = error instanceof RezError ? error.code : 'invalid-argument';
      this.port.postMessage({ kind: 'refusal', code, message: (error as Error).message });
    }
  }

  #report(kind: 'reply' | 'row' | 'end'): void {
    const { isPlaying, isPaused, duration, position, order, row } = this.#transport;
    this.port.postMessage({ kind, currentTime, status: { isPlaying, isPaused, duration, position, order, row } });
  }
}

registerProcessor(PROCESSOR_NAME, SongProcessor);
