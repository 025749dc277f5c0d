import type { Song } from '../../../formats/song.js';
import { Voice } from './voice.js';

export const MAX_VOICES = 256;

/** The voices that no channel steers: those that ring on, and spare ones. */
export class VoicePool {
  /** The first `count` ring on. */
  readonly voices: Voice[];
  count = 0;

  constructor({ rules, channels, instruments }: Song) {
    // Without new-note actions, an old voice only lasts for the moment that it takes to fade without a click.
    const ringsOn = rules.noteStyle === 'impulse' && instruments.length > 0;
    const size = ringsOn ? MAX_VOICES - channels.length : 2 * channels.length;
    this.voices = Array.from({ length: size }, () => new Voice(rules));
  }

  /** Lets a voice ring on, and gives a fresh one in exchange: if need be, the one that was least heard. */
  exchange(old: Voice): Voice {
    const index = this.count < this.voices.length ? this.count++ : this.#quietest();
    const fresh = this.voices[index];
    this.voices[index] = old;
    fresh.succeed(old);
    return fresh;
  }

  /** Makes spares of the voices that have ended. */
  sweep(): void {
    const { voices } = this;
    for (let i = this.count - 1; i >= 0; i--) {
      const voice = voices[i];
      if (voice.head.isActive && !voice.hasFadedOut) continue;
      voices[i] = voices[--this.count];
      voices[this.count] = voice;
    }
  }

  #quietest(): number {
    const { voices } = this;
    let quietest = 0;
    for (let i = 1; i < this.count; i++) if (loudness(voices[i]) < loudness(voices[quietest])) quietest = i;
    return quietest;
  }
}

export function loudness({ finalVolume, level }: Voice): number {
  return finalVolume * level;
}
