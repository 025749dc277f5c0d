import { Sound } from '../runtime/sound/sound.js';
import type { Found } from './resources.js';

/** For a resource of the `sound` plugin. An AudioBuffer plays in any context. */
export async function loadAudioBuffer({ rez, name }: Found): Promise<AudioBuffer> {
  return new Sound(await rez.read(name)).decodeAudioBuffer();
}
