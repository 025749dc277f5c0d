import type { Tune } from '../../formats/song.js';
import { getKernels, type Interpolation } from './mixer/kernels.js';
import { BLOCK_FRAMES } from './mixer/layout.js';
import { Mixer } from './mixer/mixer.js';
import { Player, type PlayerSettings } from './player/player.js';
import { Timeline } from './player/timeline.js';
import { NORMAL } from './player/tuning.js';
import type { SongPackage } from './song-package.js';

/** A song that ends while notes still sound fades over this many frames. */
const END_FADE_FRAMES = 64;

export interface PlaybackSettings extends PlayerSettings {
  interpolation: Interpolation;
  looping: boolean;
}

/**
 * Plays one song in blocks. Blocks are cut by the song's ticks and never by what the caller asks for, which is why
 * the samples do not depend on the size of the caller's buffer.
 */
export class Playback {
  readonly songPackage: SongPackage;
  readonly #settings: PlaybackSettings;
  readonly #mixer = new Mixer();
  /** A song that inverts loops changes its samples, so it plays from a copy. */
  readonly #changesSamples: boolean;
  #player: Player;
  duration = 0;
  /** The time before the part that is played again when the tune loops. */
  #introSeconds = 0;
  /** What is left of the tick. */
  #framesLeft = 0;

  constructor(songPackage: SongPackage, settings: PlaybackSettings) {
    const { song } = songPackage;
    this.songPackage = songPackage;
    this.#settings = settings;
    this.#changesSamples = song.patterns.some(({ cells }) => cells.some((cell) => cell?.effect === 'invertLoop'));
    this.#player = this.#createPlayer(song.tunes[0]);
    this.measure();
  }

  get place(): { order: number; row: number } {
    return this.#player.time;
  }

  get isBetweenRows(): boolean {
    return this.#framesLeft === 0 && this.#player.time.isLastTick;
  }

  /** The song's time, when `waiting` frames of the last block have not been played yet. */
  position(waiting: number): number {
    const { sampleRate, masterSpeed } = this.#settings;
    return Math.max(this.#player.seconds - ((this.#framesLeft + waiting) * masterSpeed) / NORMAL / sampleRate, 0);
  }

  /** Tick lengths are rounded to frames, so the duration depends a little on the sample rate. */
  measure(): void {
    const { sampleRate } = this.#settings;
    const { tune } = this.#player.time;
    const scout = new Timeline(this.songPackage.song, tune);
    const intro = scout.runTo(sampleRate, tune.loopLeg, tune.route[tune.loopLeg].row);
    this.#introSeconds = intro / sampleRate;
    this.duration = (intro + scout.runTo(sampleRate)) / sampleRate;
  }

  /** Between rows, finds the next one. Tells whether there is one. */
  findNextRow(): boolean {
    const { time } = this.#player;
    if (time.isOnLastRow) {
      if (!this.#settings.looping) return false;
      this.#player.seconds = this.#introSeconds;
    }
    time.findNextRow();
    return true;
  }

  /** Mixes the next block into the kernels' arrays, and gives its length. */
  mixBlock(): number {
    const player = this.#player;
    const mixer = this.#mixer;
    const { interpolation, clickRemoval, looping } = this.#settings;
    if (!this.#changesSamples) player.memory = this.songPackage.memory;
    if (this.#framesLeft === 0) this.#framesLeft = player.tick();
    const frames = Math.min(this.#framesLeft, BLOCK_FRAMES);
    mixer.interpolation = interpolation;
    mixer.removesClicks = clickRemoval;
    mixer.begin(frames);
    for (let i = 0; i < player.voiceCount; i++) mixer.add(player.voices[i], player.memory, frames);
    if (clickRemoval && !looping && player.time.isOnLastRow && player.time.isLastTick) this.#fadeOut(frames);
    this.#framesLeft -= frames;
    return frames;
  }

  rewind(): void {
    this.#changeTune(this.songPackage.song.tunes[0]);
    this.seek(0);
  }

  /** Runs the tune silently up to the start of the tick that `seconds` falls in, and gives the frames still to go. */
  seek(seconds: number): number {
    const { sampleRate, masterSpeed, looping } = this.#settings;
    const { duration } = this;
    const intro = this.#introSeconds;
    const wraps = looping && seconds >= duration;
    const goal = wraps ? intro + ((seconds - duration) % (duration - intro)) : Math.min(seconds, duration);
    this.#player = this.#createPlayer(this.#player.time.tune);
    this.#mixer.reset();
    this.#framesLeft = 0;
    const player = this.#player;
    for (let frames = Math.round((goal * sampleRate * NORMAL) / masterSpeed); frames > 0; frames -= player.tickFrames) {
      if (this.isBetweenRows && !this.findNextRow()) break;
      this.#framesLeft = player.tick();
      if (frames < player.tickFrames) return frames;
      for (let i = 0; i < player.voiceCount; i++) this.#mixer.skip(player.voices[i], player.tickFrames);
      this.#framesLeft = 0;
    }
    return 0;
  }

  /** Goes on from a row, at the tempo that the song has there. Tells whether any tune plays that row. */
  jump(order: number, row: number): boolean {
    const { song } = this.songPackage;
    const { sampleRate } = this.#settings;
    const { time } = this.#player;
    for (const tune of [time.tune, ...song.tunes]) {
      const leg = tune.route.findIndex((it) => it.order === order && row < it.row + it.rows);
      if (leg < 0) continue;
      const start = Math.max(row, tune.route[leg].row);
      const scout = new Timeline(song, tune);
      this.#player.seconds = scout.runTo(sampleRate, leg, start) / sampleRate;
      this.#framesLeft = 0;
      this.#changeTune(tune);
      time.moveTo(leg, start);
      time.speed = scout.speed;
      time.tempo = scout.tempo;
      time.globalVolume = scout.globalVolume;
      this.#settings.hasChanged = true;
      return true;
    }
    return false;
  }

  #changeTune(tune: Tune): void {
    if (tune === this.#player.time.tune) return;
    this.#player.time.tune = tune;
    this.measure();
  }

  #fadeOut(frames: number): void {
    const { left, right } = getKernels();
    for (let i = Math.max(this.#framesLeft - END_FADE_FRAMES, 0); i < frames; i++) {
      const share = (this.#framesLeft - 1 - i) / END_FADE_FRAMES;
      left[i] *= share;
      right[i] *= share;
    }
  }

  #createPlayer(tune: Tune): Player {
    const { song, memory } = this.songPackage;
    const { buffer, byteOffset, byteLength } = memory;
    return new Player(
      song,
      this.#changesSamples ? new DataView(buffer.slice(byteOffset, byteOffset + byteLength)) : memory,
      this.#settings,
      tune,
    );
  }
}
