import { BLOCK_FRAMES, getKernels, type Interpolation } from './mixer/kernels.js';
import { Mixer } from './mixer/mixer.js';
import { type Length, measure } from './player/measure.js';
import { NORMAL, Player, type PlayerSettings } from './player/player.js';
import { type Place, Timeline } from './player/timeline.js';
import type { SongPackage } from './song-package.js';

const START: Place = { order: 0, row: 0 };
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
  /** Where the tune that is playing begins: games keep several in one song. */
  #origin = START;
  #length: Length;
  #player: Player;
  #rowsPlayed = 0;
  /** What is left of the tick, and the song's time when it ends. */
  #framesLeft = 0;
  #seconds = 0;

  constructor(songPackage: SongPackage, settings: PlaybackSettings) {
    const { song } = songPackage;
    this.songPackage = songPackage;
    this.#settings = settings;
    this.#changesSamples =
      song.format === 'mod' && song.patterns.some(({ cells }) => cells.some((cell) => cell?.effect === 'invertLoop'));
    this.#length = this.#measureFrom(START);
    this.#player = this.#createPlayer();
  }

  get duration(): number {
    return this.#length.seconds;
  }

  get place(): Place {
    return this.#player.time;
  }

  get isBetweenRows(): boolean {
    return this.#framesLeft === 0 && this.#player.time.isLastTick;
  }

  /** The song's time, when `waiting` frames of the last block have not been played yet. */
  position(waiting: number): number {
    const { sampleRate, masterSpeed } = this.#settings;
    return Math.max(this.#seconds - ((this.#framesLeft + waiting) * masterSpeed) / NORMAL / sampleRate, 0);
  }

  /** Tick lengths are rounded to frames, so the duration depends a little on the sample rate. */
  remeasure(): void {
    this.#length = this.#measureFrom(this.#origin);
  }

  /** Between rows, finds the next one. Tells whether there is one. */
  findNextRow(): boolean {
    if (this.#rowsPlayed >= this.#length.rows) {
      if (!this.#settings.looping) return false;
      this.#rowsPlayed = this.#length.intro.rows;
      this.#seconds = this.#length.intro.seconds;
    }
    this.#player.time.findNextRow();
    return true;
  }

  /** Mixes the next block into the kernels' arrays, and gives its length. */
  mixBlock(): number {
    const player = this.#player;
    const mixer = this.#mixer;
    const { interpolation, clickRemoval, looping } = this.#settings;
    if (!this.#changesSamples) player.memory = this.songPackage.memory;
    if (this.#framesLeft === 0) this.#tick();
    const frames = Math.min(this.#framesLeft, BLOCK_FRAMES);
    mixer.interpolation = interpolation;
    mixer.removesClicks = clickRemoval;
    mixer.begin(frames);
    for (let i = 0; i < player.voiceCount; i++) mixer.add(player.voices[i], player.memory, frames);
    if (clickRemoval && !looping && this.#rowsPlayed >= this.#length.rows && player.time.isLastTick)
      this.#fadeOut(frames);
    this.#framesLeft -= frames;
    return frames;
  }

  rewind(): void {
    if (this.#origin !== START) this.#length = this.#measureFrom(START);
    this.#origin = START;
    this.seek(0);
  }

  /** Runs the tune silently up to the start of the tick that `seconds` falls in, and gives the frames still to go. */
  seek(seconds: number): number {
    const { sampleRate, masterSpeed, looping } = this.#settings;
    const { intro, seconds: duration } = this.#length;
    const wraps = looping && seconds >= duration;
    const goal = wraps
      ? intro.seconds + ((seconds - duration) % (duration - intro.seconds))
      : Math.min(seconds, duration);
    this.#player = this.#createPlayer();
    this.#mixer.reset();
    this.#rowsPlayed = this.#framesLeft = this.#seconds = 0;
    const player = this.#player;
    for (let frames = Math.round((goal * sampleRate * NORMAL) / masterSpeed); frames > 0; frames -= player.tickFrames) {
      if (this.isBetweenRows && !this.findNextRow()) break;
      this.#tick();
      if (frames < player.tickFrames) return frames;
      for (let i = 0; i < player.voiceCount; i++) this.#mixer.skip(player.voices[i], player.tickFrames);
      this.#framesLeft = 0;
    }
    return 0;
  }

  /** Goes on from another row, as a jump in the pattern would, at the tempo that the song has there. */
  jump(goal: Place): void {
    const { song } = this.songPackage;
    const target = new Timeline(song, goal);
    target.findNextRow();
    const place = { order: target.order, row: target.row };
    for (const origin of [START, this.#origin, place]) {
      const scout = new Timeline(song, origin, 'flow');
      const way = measure(scout, this.#settings.sampleRate, place);
      if (scout.order !== place.order || scout.row !== place.row) continue;
      if (origin !== this.#origin) this.#length = this.#measureFrom(origin);
      this.#origin = origin;
      this.#rowsPlayed = way.rows;
      this.#seconds = way.seconds;
      this.#player.time.adopt(scout);
      break;
    }
    this.#player.time.moveTo(place);
    this.#player.time.findNextRow();
    this.#framesLeft = 0;
  }

  #tick(): void {
    const player = this.#player;
    const { sampleRate } = this.#settings;
    player.tick();
    if (player.time.tick === 0) this.#rowsPlayed++;
    this.#framesLeft = player.tickFrames;
    this.#seconds += player.time.tickFrames(sampleRate) / sampleRate;
  }

  #fadeOut(frames: number): void {
    const { left, right } = getKernels();
    for (let i = Math.max(this.#framesLeft - END_FADE_FRAMES, 0); i < frames; i++) {
      const share = (this.#framesLeft - 1 - i) / END_FADE_FRAMES;
      left[i] *= share;
      right[i] *= share;
    }
  }

  #measureFrom(origin: Place): Length {
    return measure(new Timeline(this.songPackage.song, origin, 'flow'), this.#settings.sampleRate);
  }

  #createPlayer(): Player {
    const { song, memory } = this.songPackage;
    const { buffer, byteOffset, byteLength } = memory;
    return new Player(
      song,
      this.#changesSamples ? new DataView(buffer.slice(byteOffset, byteOffset + byteLength)) : memory,
      this.#settings,
      this.#origin,
    );
  }
}
