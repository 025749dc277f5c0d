import { endianness } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { RezError } from '../../formats/error.js';
import { isSongPackage } from '../../formats/song-layout.js';
import { importModule, isModule } from '../../runtime/song/import/any-module.js';
import { Sequencer } from '../../runtime/song/sequencer.js';
import { encodeWav } from './wav.js';

const CHANNELS = 2;
const FRAME_SIZE = CHANNELS * Int16Array.BYTES_PER_ELEMENT;
const PIECE_FRAMES = 1 << 16;
const MAX_DATA_SIZE = 0xffff_ff00;

interface SongRenderOptions {
  /** Stops early. */
  seconds?: number;
  rate?: number;
}

/** A song package, or a module as another tool's archive would hold it. */
export function isSong(bytes: Uint8Array): boolean {
  return isSongPackage(bytes) || isModule(bytes);
}

/** Plays a song once through, as the pieces of a 16-bit stereo WAV file. Each piece overwrites the one before. */
export function streamSong(
  bytes: Uint8Array,
  { seconds = Infinity, rate = 44100 }: SongRenderOptions = {},
): Iterable<Uint8Array> {
  // By default V8 copies the mixer's large loops into each of their callers, and compiling those delays a short song.
  setFlagsFromString('--max-inlined-bytecode-size=170');
  const sequencer = new Sequencer({ sampleRate: rate, importers: [importModule] });
  sequencer.play(bytes);
  const frames = Math.round(Math.min(seconds, sequencer.duration) * rate);
  if (frames * FRAME_SIZE > MAX_DATA_SIZE)
    throw new RezError(
      'limit-exceeded',
      `lasts ${Math.round(sequencer.duration)} s, too long for a WAV file; pass --seconds`,
    );
  return pieces(sequencer, frames);
}

/** The same file in one piece. */
export async function renderSong(bytes: Uint8Array, options?: SongRenderOptions): Promise<Uint8Array> {
  return Buffer.concat(Array.from(streamSong(bytes, options), (piece) => new Uint8Array(piece)));
}

function* pieces(sequencer: Sequencer, frames: number): Generator<Uint8Array> {
  const header = Buffer.from(encodeWav(new Int16Array(), { rate: sequencer.sampleRate, channels: CHANNELS }));
  // The sizes of the whole file and of its last chunk.
  header.writeUInt32LE(header.length - 8 + frames * FRAME_SIZE, 4);
  header.writeUInt32LE(frames * FRAME_SIZE, header.length - 4);
  yield header;
  const samples = new Int16Array(PIECE_FRAMES * CHANNELS);
  for (let left = frames; left > 0; left -= PIECE_FRAMES) {
    const count = Math.min(left, PIECE_FRAMES);
    sequencer.render(samples.subarray(0, count * CHANNELS));
    const piece = Buffer.from(samples.buffer, 0, count * FRAME_SIZE);
    yield endianness() === 'BE' ? piece.swap16() : piece;
  }
}
