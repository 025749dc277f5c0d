import { RezError } from '../../formats/error.js';
import {
  isStreamEncoding,
  type SoundEncoding,
  type SoundFormat,
  type StreamEncoding,
  soundBlockSize,
  soundFramesIn,
} from '../../formats/sound-encodings.js';
import type { DecompressAudio } from './decoders/decompress-audio.js';
import { DecompressALaw, DecompressULaw } from './decoders/g711.js';
import { DecompressIMA4, DecompressIMAADPCM } from './decoders/ima-adpcm.js';
import { DecompressMace3, DecompressMace6 } from './decoders/mace.js';
import { DecompressMicrosoftADPCM } from './decoders/ms-adpcm.js';
import {
  Decompress16BitLEAudio,
  Decompress24BitLEAudio,
  Decompress32BitLEAudio,
  DecompressFloat64LEAudio,
  DecompressInt32LEAudio,
  DecompressUnsigned8BitAudio,
} from './decoders/pcm.js';

/** A place from which a freshly reset decoder can go on. */
export interface EntryPoint {
  offset: number;
  frame: number;
}

/** The class `DecompressMP3` of `rezkit/mp3`. */
export interface MP3Decoder {
  new (options: { channels: number; freeFormatSize: number; gapless: boolean }): DecompressAudio;
  /** @internal */
  entryPoint(frames: Uint8Array, freeFormatSize: number, frame: number): EntryPoint;
}

export interface Codec {
  createDecoder(): DecompressAudio;
  /** Where to start so that the output is exact from `frame` on. */
  entryPoint(data: Uint8Array, frame: number): EntryPoint;
}

const DECODERS: Record<Exclude<SoundEncoding, 'mp3' | StreamEncoding>, new (format: SoundFormat) => DecompressAudio> = {
  pcm8: DecompressUnsigned8BitAudio,
  pcm16: Decompress16BitLEAudio,
  pcm24: Decompress24BitLEAudio,
  pcm32: DecompressInt32LEAudio,
  float32: Decompress32BitLEAudio,
  float64: DecompressFloat64LEAudio,
  ulaw: DecompressULaw,
  alaw: DecompressALaw,
  'ms-adpcm': DecompressMicrosoftADPCM,
  'ima-adpcm': DecompressIMAADPCM,
  ima4: DecompressIMA4,
  mace3: DecompressMace3,
  mace6: DecompressMace6,
};

/** Their state runs on from block to block, so the only entry point is the start. */
const CHAINED: readonly SoundEncoding[] = ['ima4', 'mace3', 'mace6'];

export function codecFor(format: SoundFormat, mp3: MP3Decoder | undefined): Codec {
  const { encoding, channels, blockSize } = format;
  if (isStreamEncoding(encoding))
    throw new RezError('unsupported', `The sound is ${encoding}, which the browser decodes. Call decodeAudioBuffer.`);
  if (encoding !== 'mp3') {
    const size = soundBlockSize(format);
    const frames = soundFramesIn(format, size);
    return {
      createDecoder: () => new DECODERS[encoding](format),
      entryPoint(_, frame): EntryPoint {
        const block = CHAINED.includes(encoding) ? 0 : Math.floor(frame / frames);
        return { offset: block * size, frame: block * frames };
      },
    };
  }
  if (!mp3) {
    throw new RezError(
      'unsupported',
      "The sound is MP3. Call decodeAudioBuffer, or import DecompressMP3 from 'rezkit/mp3' and pass the option { mp3: DecompressMP3 }.",
    );
  }
  return {
    createDecoder: () => new mp3({ channels, freeFormatSize: blockSize, gapless: false }),
    entryPoint: (data, frame) => mp3.entryPoint(data, blockSize, frame),
  };
}
