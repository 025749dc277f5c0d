import { type Effect, FULL, ORDER_END, ORDER_SKIP, type Song, TEMPO_UNIT, UNSET } from '../../../formats/song.js';
import type { Switches } from '../../../formats/song-rules.js';
import { clamp } from '../clamp.js';
import { slideStep } from '../effects/handler.js';
import { createRow, type LiveCell } from './row.js';

const MIN_TEMPO = 32;
const MAX_TEMPO = 255;
/** At a classic tempo of 125 there are 50 ticks in a second. */
const CLASSIC_TICK_SECONDS = 2.5;
const FLOW_EFFECTS = new Set<Effect>([
  'special',
  'speed',
  'tempo',
  'tempoOrSlide',
  'jump',
  'break',
  'loop',
  'rowDelay',
  'tickDelay',
  'globalVolume',
  'globalVolumeSlide',
]);

export interface Place {
  order: number;
  row: number;
}

/** Steps through orders, rows and ticks. It needs no sound, so it also serves to measure a song. */
export class Timeline {
  order = 0;
  row = 0;
  /** Counts on through the repeats of a delayed row. */
  tick = 0;
  isFirstTick = true;
  speed: number;
  globalVolume: number;
  /** The ticks in one pass of this row. */
  rowTicks = 0;
  /** The ticks in all of its passes. */
  totalTicks = 0;
  readonly cells: LiveCell[];
  /** How many more times each channel's pattern loop goes back. */
  readonly loopCounts: Uint8Array;
  hasEverLooped = false;

  readonly #song: Song;
  readonly #does: Switches;
  readonly #loopStarts: Uint16Array;
  readonly #readsAll: boolean;
  #tempo: number;
  #lateTempo = 0;
  #hasFlowEffect = false;
  #nextOrder: number;
  #nextRow: number;
  #carriedRow = 0;
  #skipsRow = false;
  #hasFoundRow = false;
  #hasJumped = false;
  // What this row's effects ask for.
  #repeats = UNSET;
  #jumpOrder = UNSET;
  #breakRow = UNSET;
  #loopRow = UNSET;

  /** With `reads` as 'flow', it leaves out of `cells` what has no bearing on it. */
  constructor(song: Song, { order, row }: Place, reads: 'all' | 'flow' = 'all') {
    this.#readsAll = reads === 'all' || song.rules.does.sharedMemory;
    this.#song = song;
    this.#does = song.rules.does;
    this.speed = song.speed;
    this.globalVolume = song.globalVolume;
    this.#tempo = song.tempo;
    this.cells = createRow(song);
    this.loopCounts = new Uint8Array(song.channels.length);
    this.#loopStarts = new Uint16Array(song.channels.length);
    this.#nextOrder = order;
    this.#nextRow = row;
  }

  get isLastTick(): boolean {
    return this.tick + 1 >= this.totalTicks;
  }

  /** The length of this tick. Like the trackers, the classic mode drops the fraction. */
  tickFrames(sampleRate: number): number {
    const { tempoMode, rowsPerBeat } = this.#song.rules;
    const frames = (sampleRate * TEMPO_UNIT) / this.#tempo;
    if (tempoMode === 'beats') return Math.round((frames * 60) / (this.speed * rowsPerBeat)) || 1;
    return (
      Math.floor(tempoMode === 'classic' ? (sampleRate * TEMPO_UNIT * CLASSIC_TICK_SECONDS) / this.#tempo : frames) || 1
    );
  }

  /** Takes over another timeline's speed, tempo and global volume. */
  adopt(other: Timeline): void {
    this.globalVolume = other.globalVolume;
    this.speed = other.speed;
    this.#tempo = other.#tempo;
  }

  /** Makes a row the next one to play, from the next tick on. */
  moveTo({ order, row }: Place): void {
    this.#nextOrder = order;
    this.#nextRow = row;
    this.#carriedRow = this.totalTicks = 0;
    this.#skipsRow = this.#hasFoundRow = false;
    this.loopCounts.fill(0);
    this.#loopStarts.fill(0);
  }

  /** After a row's last tick, sets `order` and `row` to the next one, which `advance` will start. */
  findNextRow(): void {
    if (this.#hasFoundRow) return;
    if (this.#skipsRow) this.#enterRow();
    this.#enterRow();
    this.#hasFoundRow = true;
  }

  /** Moves on by a tick. */
  advance(): void {
    this.#tempo = this.#lateTempo || this.#tempo;
    this.#lateTempo = 0;
    if (this.isLastTick) {
      this.findNextRow();
      this.#hasFoundRow = false;
      this.#readRow();
    } else {
      this.tick++;
    }
    this.isFirstTick = this.tick === 0 || (this.#does.repeatsFirstTick && this.tick % this.rowTicks === 0);
    if (this.#hasFlowEffect) this.#applyFlowEffects();
  }

  #enterRow(): void {
    const { orders, patterns } = this.#song;
    if (this.#does.sharedLoop && (this.#nextRow === 0 || this.#hasJumped)) this.#loopStarts[0] = 0;
    this.order = this.#playableOrder(this.#nextOrder);
    const { rows } = patterns[orders[this.order]];
    this.row = this.#nextRow < rows ? this.#nextRow : 0;
    this.#nextOrder = this.order;
    this.#nextRow = this.row + 1;
    this.#skipsRow = this.#hasJumped = false;
    if (this.#nextRow < rows) return;
    this.#nextOrder++;
    this.#nextRow = this.#does.loopStartCarriesOver ? this.#carriedRow : 0;
    this.#carriedRow = 0;
  }

  /** At the end of a tune it goes back to the restart order, or else to where that tune began. */
  #playableOrder(wanted: number): number {
    const { orders, restartOrder } = this.#song;
    let order = wanted;
    while (orders[order] === ORDER_SKIP) order++;
    if (order < orders.length && orders[order] !== ORDER_END) return order;
    order = restartOrder || (order > 0 && order <= orders.length ? orders.lastIndexOf(ORDER_END, order - 1) + 1 : 0);
    while (!(orders[order] >= 0)) order = orders[order] === ORDER_SKIP ? order + 1 : this.#firstOrder();
    return order;
  }

  #firstOrder(): number {
    let order = 0;
    while (this.#song.orders[order] < 0) order++;
    return order;
  }

  #readRow(): void {
    const { cells } = this;
    const source = this.#song.patterns[this.#song.orders[this.order]].cells;
    let extraTicks = 0;
    this.#repeats = UNSET;
    this.#hasFlowEffect = false;
    for (let channel = 0; channel < cells.length; channel++) {
      const cell = cells[channel];
      const stored = source[this.row * cells.length + channel];
      const mayFlow = stored !== undefined && stored.effect !== 'none' && FLOW_EFFECTS.has(stored.effect);
      if (mayFlow || this.#readsAll || !cell.isEmpty) cell.load(mayFlow || this.#readsAll ? stored : undefined);
      if (!mayFlow) continue;
      this.#hasFlowEffect = true;
      if (cell.effect === 'speed') this.speed = cell.param || this.speed;
      else if (cell.effect === 'tickDelay') extraTicks += cell.param;
      else if (cell.effect === 'rowDelay') this.#delayRow(cell.param);
    }
    this.tick = 0;
    this.rowTicks = this.speed + extraTicks;
    this.totalTicks = this.rowTicks * (Math.max(this.#repeats, 0) + 1);
  }

  #delayRow(repeats: number): void {
    if (repeats === 0 && this.#song.rules.zeroTick === 'never') return;
    if (this.#repeats === UNSET || !this.#does.firstRowDelayWins) this.#repeats = repeats;
  }

  #applyFlowEffects(): void {
    this.#jumpOrder = this.#breakRow = this.#loopRow = UNSET;
    for (let channel = 0; channel < this.cells.length; channel++) {
      const { effect, param } = this.cells[channel];
      if (effect === 'tempoOrSlide' && param < MIN_TEMPO) this.#slideTempo(param);
      else if (effect === 'globalVolumeSlide') this.#slideVolume(param);
      else if (!this.isFirstTick) continue;
      else if (effect === 'globalVolume') this.#setVolume(param);
      else if (effect === 'tempo' || effect === 'tempoOrSlide') this.#setTempo(param);
      else if (effect === 'loop') this.#loop(this.#does.sharedLoop ? 0 : channel, param);
      else if (effect === 'jump' || effect === 'break') this.#branch(effect, param);
    }
    if (this.isFirstTick) this.#chooseNextRow();
  }

  #setVolume(param: number): void {
    const volume = param * this.#song.rules.globalVolumeStep;
    if (volume <= FULL) this.globalVolume = volume;
  }

  #slideVolume(param: number): void {
    const change = slideStep(param, this.isFirstTick, this.#does) * this.#song.rules.globalVolumeStep;
    this.globalVolume = clamp(this.globalVolume + change, 0, FULL);
  }

  #setTempo(tempo: number): void {
    if (this.#does.lateTempo) this.#lateTempo = tempo * TEMPO_UNIT;
    else this.#tempo = tempo * TEMPO_UNIT || this.#tempo;
  }

  #slideTempo(param: number): void {
    if (this.isFirstTick) return;
    const change = param & 0x10 ? param & 15 : -(param & 15);
    this.#tempo = clamp(this.#tempo + change * TEMPO_UNIT, MIN_TEMPO * TEMPO_UNIT, MAX_TEMPO * TEMPO_UNIT);
  }

  #branch(effect: 'jump' | 'break', param: number): void {
    this.#carriedRow = 0;
    if (effect === 'break') this.#breakRow = param;
    else this.#jumpOrder = param;
    if (effect === 'jump' && this.#does.jumpClearsBreak) this.#breakRow = UNSET;
  }

  #loop(channel: number, count: number): void {
    const counts = this.loopCounts;
    if (count === 0) {
      this.#loopStarts[channel] = this.row;
      return;
    }
    this.hasEverLooped = true;
    counts[channel] = counts[channel] ? counts[channel] - 1 : count;
    if (counts[channel] === 0) {
      if (this.#does.loopStartAdvances) this.#loopStarts[channel] = this.row + 1;
      return;
    }
    this.#loopRow = this.#carriedRow = this.#loopStarts[channel];
    if (this.#does.breakBeatsLoop && this.#breakRow !== UNSET) this.#breakRow = this.#loopRow;
    if (this.#does.jumpBeatsLoop) this.#jumpOrder = UNSET;
  }

  #chooseNextRow(): void {
    const { orders, patterns, restartOrder } = this.#song;
    const does = this.#does;
    const jumps = this.#jumpOrder !== UNSET;
    const loops = this.#loopRow !== UNSET;
    if ((jumps || this.#breakRow !== UNSET) && (!loops || does.breakBeatsLoop || (jumps && does.jumpBeatsLoop))) {
      const order = jumps ? this.#jumpOrder : this.order + 1;
      this.#nextOrder = order < orders.length ? order : restartOrder;
      this.#nextRow = Math.max(this.#breakRow, 0);
      this.#hasJumped = true;
      this.#skipsRow = does.delayedBreakSkipsRow && this.#repeats > 0;
      if (does.sharedLoop && this.#nextOrder !== this.order) this.loopCounts[0] = 0;
    } else if (loops) {
      const isPastEnd = this.#loopRow >= patterns[orders[this.order]].rows;
      const skipped = does.delayedLoopSkipsRow && this.#repeats !== UNSET ? 1 : 0;
      this.#nextOrder = isPastEnd ? this.order + 1 : this.order;
      this.#nextRow = isPastEnd ? 0 : this.#loopRow + skipped;
    }
  }
}
