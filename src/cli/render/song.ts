import { endianness } from 'node:os';
import { RezError } from '../../formats/error.js';
import { isSongPackage } from '../../formats/song-layout.js';
import { importModule, isModule } from '../../runtime/song/import/any-module.js';
import { Sequencer } from '../../runtime/song/sequencer.js';
import { encodeWav } from './wav.js';

const CHANNELS = 2;
const MAX_BYTES = 2 ** 31 - 1;

/** A song package, or a module as another tool's archive would hold it. */
export function isSong(bytes: Uint8Array): boolean {
  return isSongPackage(bytes) || isModule(bytes);
}

/** Plays a song once through, or only its first `seconds`, into a 16-bit stereo WAV file. */
export async function renderSong(
  bytes: Uint8Array,
  { seconds = Infinity, rate = 44100 }: { seconds?: number; rate?: number } = {},
): Promise<Uint8Array> {
  const sequencer = new Sequencer({ sampleRate: rate, importers: [importModule] });
  sequencer.play(bytes);
  const frames = Math.round(Math.min(seconds, sequencer.duration) * rate);
  const header = encodeWav(new Int16Array(), { rate, channels: CHANNELS });
  const dataSize = frames * CHANNELS * Int16Array.BYTES_PER_ELEMENT;
  if (header.length + dataSize > MAX_BYTES)
    throw new RezError(
      'limit-exceeded',
      `lasts ${Math.round(sequencer.duration)} s, more than fits 2 GiB; pass --seconds`,
    );

  // Mixing straight into the file saves a copy of tens of megabytes.
  const file = Buffer.allocUnsafeSlow(header.length + dataSize);
  file.set(header);
  file.writeUInt32LE(file.length - 8, 4);
  file.writeUInt32LE(dataSize, header.length - 4);
  sequencer.render(new Int16Array(file.buffer, header.length, frames * CHANNELS));
  if (endianness() === 'BE') file.subarray(header.length).swap16();
  return file;
}
