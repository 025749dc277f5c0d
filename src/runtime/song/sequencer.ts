import { RezError } from '../../formats/error.js';
import { AMIGA_RATE, MAX_CHANNELS } from '../../formats/song.js';
import type { ResourceKey, RezFile } from '../rez/rez-file.js';
import { clamp } from './clamp.js';
import { type SongImporter, type SongImportOptions, toPackageBytes } from './importer.js';
import { Block } from './mixer/block.js';
import { inRange, type SongOptions, wholeInRange } from './options.js';
import { Playback } from './playback.js';
import { periodOf } from './player/tuning.js';
import { SequencerSettings } from './settings.js';
import { SongPackage } from './song-package.js';

/** A row callback that jumps hears of the row that it jumped to, but cannot keep the song from moving for ever. */
const MAX_ROW_CALLS = 2;
/** Burgerlib counts its notes from 0, which is our note 13, to 95. */
const FIRST_BURGERLIB_NOTE = 13;
const LAST_BURGERLIB_NOTE = 95;

export interface SequencerOptions extends SongOptions {
  /** From 1,000 to 384,000. Default: 44,100. */
  sampleRate?: number;
  importers?: Iterable<SongImporter>;
}

/** Plays a song into buffers that the caller brings. It knows nothing of sound devices; see `playSong` for that. */
export class Sequencer extends SequencerSettings {
  /** Called from `render` just before a row sounds. It may jump, or change anything else. */
  onRow: ((order: number, row: number) => void) | undefined;
  /** Called from `render` when a song that does not loop has played out. */
  onEnd: (() => void) | undefined;

  readonly #importers: Set<SongImporter>;
  readonly #block = new Block();
  #playback: Playback | undefined;
  /** Gives back the memory of a song from an archive. */
  #release: (() => void) | undefined;
  #state: 'stopped' | 'playing' | 'paused' = 'stopped';
  #hasEnded = false;
  #isRowAnnounced = false;
  /** Counts the changes of song, so that a slow read cannot undo a later one. */
  #generation = 0;

  constructor({ importers, sampleRate, ...options }: SequencerOptions = {}) {
    super();
    this.#importers = new Set(importers);
    this.sampleRate = sampleRate ?? this.sampleRate;
    this.set(options);
  }

  /** Moves one of Burgerlib's notes, 0 to 95, and keeps it in that range. */
  static addNoteSaturate(note: number, offset: number): number {
    return clamp(note + offset, 0, LAST_BURGERLIB_NOTE);
  }

  /** A note's Scream Tracker period: 1,712 for note 48 of a sample that plays that note at 8,363 Hz. */
  static getNotePeriod(note: number, c2Speed = AMIGA_RATE): number {
    return periodOf(wholeInRange('note', note, 0, LAST_BURGERLIB_NOTE) + FIRST_BURGERLIB_NOTE, c2Speed || AMIGA_RATE);
  }

  get sampleRate(): number {
    return this.settings.sampleRate;
  }
  set sampleRate(value: number) {
    this.settings.sampleRate = inRange('sampleRate', value, 1000, 384_000);
    this.ambience.prepare(value);
    this.#playback?.measure();
  }

  get song(): SongPackage | undefined {
    return this.#playback?.songPackage;
  }

  /** Stays true while it is paused. */
  get isPlaying(): boolean {
    return this.#state !== 'stopped';
  }

  get isPaused(): boolean {
    return this.#state === 'paused';
  }

  /** The seconds that the song takes once through, at the normal master speed. */
  get duration(): number {
    return this.#playback?.duration ?? 0;
  }

  /** How far into `duration` it is. */
  get position(): number {
    return this.#playback?.position(this.#block.framesLeft) ?? 0;
  }

  get order(): number {
    return this.#playback?.place.order ?? 0;
  }

  get row(): number {
    return this.#playback?.place.row ?? 0;
  }

  /** Lets it play another kind of file than song packages. */
  addImporter(importer: SongImporter): void {
    this.#importers.add(importer);
  }

  importSong(bytes: Uint8Array, options?: SongImportOptions): SongPackage {
    return new SongPackage(toPackageBytes(bytes, this.#importers, options));
  }

  /** Changes the song, without starting it. If the new one is bad, the old one plays on. */
  setSong(song: SongPackage | Uint8Array): void {
    const playback = new Playback(song instanceof SongPackage ? song : this.importSong(song), this.settings);
    const release = song === this.song ? this.#release : undefined;
    if (release) this.#release = undefined;
    this.disposeSong();
    this.#playback = playback;
    this.#release = release;
  }

  /** Starts a song; without one, starts the song that is set, from where it stands. */
  play(song?: SongPackage | Uint8Array): void {
    if (song) this.setSong(song);
    this.#needSong();
    if (this.#hasEnded) this.reset();
    this.#state = 'playing';
  }

  /** Starts a song from an archive. Its samples stay in the archive's memory manager until the song is changed. */
  async playRez<Name extends string>(rez: RezFile<Name>, key: ResourceKey<Name>): Promise<void> {
    const generation = ++this.#generation;
    const bytes = await rez.read(key);
    if (generation === this.#generation) this.#playFrom(rez, key, bytes);
  }

  playRezSync<Name extends string>(rez: RezFile<Name>, key: ResourceKey<Name>): void {
    this.#playFrom(rez, key, rez.readSync(key));
  }

  /** Stops, and goes back to the start. */
  stop(): void {
    this.#state = 'stopped';
    this.#generation++;
    this.reset();
  }

  pause(): void {
    if (this.#state === 'playing') this.#state = 'paused';
  }

  resume(): void {
    if (this.#state === 'paused') this.#state = 'playing';
  }

  /** Goes back to the start, and plays on from there if it was playing. */
  reset(): void {
    this.#playback?.rewind();
    this.#forgetSound();
  }

  /** Stops, forgets the song and frees its memory. */
  disposeSong(): void {
    this.#playback = undefined;
    this.stop();
    this.#release?.();
    this.#release = undefined;
  }

  /** Goes to a time, with the notes sounding that would be there. Past the end, a looping song wraps around. */
  seek(seconds: number): void {
    const playback = this.#needSong();
    let frames = playback.seek(inRange('seconds', seconds, 0, Number.MAX_SAFE_INTEGER));
    this.#forgetSound();
    while (frames > 0) {
      this.#mix(playback);
      frames -= this.#block.skip(frames);
    }
    this.#block.save();
  }

  /** Goes on from a place in the order list, and lets the notes ring on. This also reaches a song's hidden tunes. */
  jumpToOrder(order: number, row = 0): void {
    if (!this.#needSong().jump(order, row | 0))
      throw new RezError('invalid-argument', `The song never plays order ${order} from row ${row}.`);
    this.#hasEnded = this.#isRowAnnounced = false;
  }

  /** Channels count from 0. A channel stays muted when the song changes. */
  muteChannel(channel: number, muted = true): void {
    this.settings.mutedChannels[wholeInRange('channel', channel, 0, MAX_CHANNELS - 1)] = muted ? 1 : 0;
  }

  isChannelMuted(channel: number): boolean {
    return this.settings.mutedChannels[channel] === 1;
  }

  /**
   * Fills a buffer with interleaved stereo: unsigned 8-bit, 16-bit or float, as the array is. Gives how many frames
   * hold music; the rest is silence.
   */
  render(output: Uint8Array | Int16Array | Float32Array): number;
  /** Fills a buffer for each side. */
  render(left: Float32Array, right: Float32Array): number;
  render(output: Uint8Array | Int16Array | Float32Array, right?: Float32Array): number {
    const block = this.#block;
    const frames = block.framesIn(output, right);
    let done = 0;
    while (done < frames && this.#state === 'playing') {
      if (block.framesLeft === 0) this.#nextBlock();
      else done += block.write(output, right, done, frames - done, this.volume);
    }
    block.save();
    block.fillSilence(output, right, done);
    return done;
  }

  #nextBlock(): void {
    for (let calls = 0; this.#playback?.isBetweenRows && !this.#isRowAnnounced && calls < MAX_ROW_CALLS; calls++) {
      if (!this.#playback.findNextRow()) {
        this.#state = 'stopped';
        this.#hasEnded = true;
        this.onEnd?.();
        return;
      }
      this.#isRowAnnounced = true;
      this.onRow?.(this.order, this.row);
      if (this.#state !== 'playing' || this.#block.framesLeft > 0) return;
    }
    this.#isRowAnnounced = false;
    this.#mix(this.#needSong());
  }

  #mix(playback: Playback): void {
    this.#block.take(playback.mixBlock(), this.ambience);
  }

  #playFrom<Name extends string>(rez: RezFile<Name>, key: ResourceKey<Name>, resource: Uint8Array): void {
    // Unpacking the samples changes the bytes, so they get a handle of their own instead of the archive's cached one.
    const bytes = toPackageBytes(resource, this.#importers);
    const { memory } = rez;
    // The last song goes first, so that the arena need not hold both.
    if (this.#release) this.disposeSong();
    const handle = memory.allocHandle(bytes.length, { fixed: rez.entry(key)?.fixed });
    try {
      handle.bytes?.set(bytes);
      this.play(new SongPackage(handle));
    } catch (error) {
      memory.freeHandle(handle);
      throw error;
    }
    this.#release = () => {
      // Shutting the manager down has freed it already.
      if (memory.blocks().includes(handle)) memory.freeHandle(handle);
    };
  }

  #forgetSound(): void {
    this.#block.skip(this.#block.framesLeft);
    this.ambience.prepare(this.sampleRate);
    this.#hasEnded = this.#isRowAnnounced = false;
  }

  #needSong(): Playback {
    if (!this.#playback) throw new RezError('invalid-state', 'The sequencer has no song yet.');
    return this.#playback;
  }
}
