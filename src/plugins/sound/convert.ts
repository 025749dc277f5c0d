import { type SoundResource, writeSoundResource } from '../../formats/sound.js';
import type { SoundEncoding } from '../../formats/sound-encodings.js';
import { type Audio, checkSampleCount, makeFinite, mixToMono, openSound } from './audio.js';
import { encode, type TargetEncoding } from './encode.js';
import { resample } from './resample.js';
import type { Warn } from './source.js';

export interface Conversion {
  encoding?: TargetEncoding;
  mono?: boolean;
  rate?: number;
}

/** What stands in for an encoding that has no encoder here, when its sound is mixed or resampled. */
const STAND_INS: Record<Exclude<SoundEncoding, TargetEncoding>, TargetEncoding> = {
  pcm32: 'float32',
  float64: 'float32',
  ima4: 'ima-adpcm',
  mace3: 'pcm8',
  mace6: 'pcm8',
  mp3: 'pcm16',
};
/** Five cents, about the least change of pitch that can be heard. */
const AUDIBLE_DETUNE = 0.003;

/** Decodes and encodes again only if the options ask for something that the sound is not. */
export async function convert(source: SoundResource, conversion: Conversion, warn: Warn): Promise<SoundResource> {
  const { encoding, rate = source.rate } = conversion;
  const mix = conversion.mono && source.channels > 1;
  if (!mix && rate === source.rate && (encoding ?? source.encoding) === source.encoding) return source;
  checkSampleCount(source.length, source.channels);
  const target = encoding ?? standIn(source.encoding, warn);
  const channels = (await openSound(writeSoundResource(source))).decode().map(makeFinite);
  if (target !== 'float32' && channels.some((samples) => samples.some((sample) => Math.abs(sample) > 1))) {
    warn(`The sound is louder than full scale, which ${target} clips. Lower its level, or use float32.`);
  }
  const decoded = { channels, rate: source.rate, loop: source.loop };
  const converted = resample(mix ? mixToMono(decoded) : decoded, rate);
  if (Math.abs(loopSeconds(converted) - loopSeconds(decoded)) > AUDIBLE_DETUNE * loopSeconds(decoded)) {
    warn(
      `At ${rate} Hz the loop is no whole number of frames, and so short that fitting it detunes it. Leave out "rate".`,
    );
  }
  return encode(converted, target);
}

function standIn(encoding: SoundEncoding, warn: Warn): TargetEncoding {
  if (!(encoding in STAND_INS)) return encoding as TargetEncoding;
  if (encoding === 'mp3')
    warn('MP3 that is mixed or resampled becomes pcm16, which is far larger. Choose with "encoding".');
  return STAND_INS[encoding as keyof typeof STAND_INS];
}

function loopSeconds({ loop, rate }: Audio): number {
  return loop ? (loop.end - loop.start) / rate : 0;
}
