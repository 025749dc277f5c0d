import {
  AMIGA_RATE,
  FULL,
  FULL_LEVEL,
  LAST_NOTE,
  type NoteAction,
  type Song,
  type StoredSample,
  UNSET,
} from '../../../formats/song.js';

import { clamp } from '../clamp.js';
import { Oscillator } from './oscillator.js';
import type { LiveCell } from './row.js';
import { TUNINGS, type Tuning } from './tuning.js';
import { Voice } from './voice.js';

/** One column of the pattern: what its notes and effects have set so far. */
export class Channel {
  readonly cell: LiveCell;
  readonly tuning: Tuning;
  voice: Voice;
  /** Whether once-a-row effects act on this tick. */
  isFirstTick = true;
  /** Whether the cell's note falls on this tick. */
  isNoteTick = false;
  /** Whether a sample started on this tick. */
  hasNewNote = false;
  /** Whether it will go on as it is until its next cell. */
  isSettled = false;

  /** The last note in the pattern, and the note that it was mapped or transposed to. */
  key = 0;
  note = 0;
  /** The last note, even if it has since been released. */
  lastKey = 0;
  /** The last instrument number in the pattern, and the one that waits for a note. */
  lastInstrument = 0;
  pendingInstrument = 0;
  newNoteAction: NoteAction = 'cut';

  pitch = 0;
  finetune = 0;
  transpose = 0;
  rate = AMIGA_RATE;
  portaTarget = 0;
  hasPortaArrived = false;
  isGliding = false;
  hasGlissando = false;
  /** What the next row's slide starts from, or a note that its own row had no time for. */
  arpeggioNote = 0;
  lateNote = 0;

  volume = 0;
  level: number;
  sampleLevel = FULL_LEVEL;
  randomLevel = 0;
  isTremorOn = false;
  isTremorMuting = false;
  tremorTicks = 0;

  pan: number;
  isSurround: boolean;
  /** What the next note goes back to after an instrument's own pan. */
  ownPan = UNSET;
  ownSurround = false;
  randomPan = 0;
  panbrelloWave = 0;
  heldRandomWave = 0;

  readonly vibrato = new Oscillator();
  readonly tremolo = new Oscillator();
  readonly panbrello = new Oscillator();

  offset = 0;
  highOffset = 0;
  /** Where a note without an instrument starts, in trackers that recall offsets. */
  recalledOffset = 0;
  retriggerParam = 0;
  retriggerTicks = 0;
  macro = 0;
  invertSpeed = 0;
  invertProgress = 0;
  invertIndex = 0;

  readonly #song: Song;

  constructor(song: Song, index: number, cell: LiveCell) {
    const { rules } = song;
    const setup = song.channels[index];
    this.#song = song;
    this.cell = cell;
    this.tuning = TUNINGS[rules.tuning];
    this.voice = new Voice(rules);
    this.voice.channel = index;
    this.level = setup.level;
    this.pan = setup.pan;
    this.isSurround = setup.surround;
  }

  get sample(): StoredSample | undefined {
    return this.voice.head.sample;
  }

  pitchOf(note: number, finetune = this.finetune): number {
    return this.tuning.pitchOf(note, finetune, this.rate, this.#song);
  }

  /** The lowest note that is at least as high as a pitch. */
  noteAt(pitch: number, finetune: number): number {
    let low = 1;
    for (let high = LAST_NOTE + 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.pitchOf(middle, finetune) < pitch) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  setVolume(volume: number): void {
    this.volume = clamp(volume, 0, FULL);
    this.voice.isAbrupt = true;
  }

  setPan(pan: number): void {
    this.pan = Math.min(pan, FULL);
    this.isSurround = false;
    this.ownPan = UNSET;
    this.randomPan = this.panbrelloWave = 0;
    this.voice.isAbrupt = true;
  }
}
