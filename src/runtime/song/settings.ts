import { RezError } from '../../formats/error.js';
import { MAX_CHANNELS } from '../../formats/song.js';
import { Ambience } from './mixer/ambience.js';
import { getKernels, type Interpolation } from './mixer/kernels.js';
import { MAX_VOLUME } from './mixer/layout.js';
import { inRange, type SongOptions, wholeInRange } from './options.js';
import type { PlaybackSettings } from './playback.js';
import { NORMAL } from './player/tuning.js';
import { MAX_VOICES } from './player/voice-pool.js';

const MAX_MASTER = 8 * NORMAL;
const MAX_DELAY = 1000;
const MAX_REVERB_STRENGTH = 70;

/** The properties of a Sequencer that SongOptions describes, each checked as it is set. */
export abstract class SequencerSettings implements Required<SongOptions> {
  /** @internal */
  protected readonly ambience = new Ambience();
  /** @internal */
  protected readonly settings: PlaybackSettings = {
    sampleRate: 44100,
    masterSpeed: NORMAL,
    masterPitch: NORMAL,
    maxVoices: MAX_VOICES,
    clickRemoval: true,
    mutedChannels: new Uint8Array(MAX_CHANNELS),
    hasChanged: false,
    interpolation: 'linear',
    looping: false,
  };
  #volume = MAX_VOLUME;

  get volume(): number {
    return this.#volume;
  }
  set volume(value: number) {
    this.#volume = wholeInRange('volume', value, 0, MAX_VOLUME);
  }

  get looping(): boolean {
    return this.settings.looping;
  }
  set looping(value: boolean) {
    this.settings.looping = value;
  }

  get interpolation(): Interpolation {
    return this.settings.interpolation;
  }
  set interpolation(value: Interpolation) {
    if (!Object.hasOwn(getKernels().resample, value))
      throw new RezError('invalid-argument', `interpolation must be nearest, linear or cubic, not ${value}.`);
    this.settings.interpolation = value;
  }

  get maxVoices(): number {
    return this.settings.maxVoices;
  }
  set maxVoices(value: number) {
    this.settings.maxVoices = wholeInRange('maxVoices', value, 1, MAX_VOICES);
    this.settings.hasChanged = true;
  }

  get masterSpeed(): number {
    return this.settings.masterSpeed;
  }
  set masterSpeed(value: number) {
    this.settings.masterSpeed = inRange('masterSpeed', value, 1, MAX_MASTER);
  }

  get masterPitch(): number {
    return this.settings.masterPitch;
  }
  set masterPitch(value: number) {
    this.settings.masterPitch = inRange('masterPitch', value, 1, MAX_MASTER);
    this.settings.hasChanged = true;
  }

  get clickRemoval(): boolean {
    return this.settings.clickRemoval;
  }
  set clickRemoval(value: boolean) {
    this.settings.clickRemoval = value;
  }

  get surround(): boolean {
    return this.ambience.surround;
  }
  set surround(value: boolean) {
    this.ambience.surround = value;
  }

  get microDelayDuration(): number {
    return this.ambience.microDelay;
  }
  set microDelayDuration(value: number) {
    this.ambience.microDelay = inRange('microDelayDuration', value, 0, MAX_DELAY);
    this.ambience.prepare(this.settings.sampleRate);
  }

  get reverbSize(): number {
    return this.ambience.reverbSize;
  }
  set reverbSize(value: number) {
    this.ambience.reverbSize = inRange('reverbSize', value, 0, MAX_DELAY);
    this.ambience.prepare(this.settings.sampleRate);
  }

  get reverbStrength(): number {
    return this.ambience.reverbStrength;
  }
  set reverbStrength(value: number) {
    this.ambience.reverbStrength = inRange('reverbStrength', value, 0, MAX_REVERB_STRENGTH);
  }

  setReverb(size: number, strength: number): void {
    this.reverbStrength = strength;
    this.reverbSize = size;
  }

  /** Sets several properties at once. Those that are left out stay as they are. */
  set(options: SongOptions): void {
    for (const [name, value] of Object.entries(options)) {
      if (!Object.getOwnPropertyDescriptor(SequencerSettings.prototype, name)?.set)
        throw new RezError('invalid-argument', `A Sequencer has no option "${name}".`);
      if (value !== undefined) Object.assign(this, { [name]: value });
    }
  }
}
