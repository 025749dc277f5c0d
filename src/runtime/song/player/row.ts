import { type Cell, EFFECTS, type Effect, isNote, type Song } from '../../../formats/song.js';
import type { Rules } from '../../../formats/song-rules.js';

/** What the high nibble of S3M's and IT's Sxy selects. */
// biome-ignore format: four to a line
const SPECIAL_EFFECTS: Effect[] = [
  'none', 'glissando', 'sampleRate', 'vibratoWaveform',
  'tremoloWaveform', 'panbrelloWaveform', 'tickDelay', 'instrumentControl',
  'coarsePan', 'soundControl', 'highOffset', 'loop',
  'cut', 'delay', 'rowDelay', 'selectMacro',
];
const SHARED_SLOT = 1;
export const NEVER = 0xffff;

/** A channel's cell in the row being played, with the parameters that it leaves out filled in from memory. */
export class LiveCell implements Cell {
  note = 0;
  instrument = 0;
  column: Effect = 'none';
  columnParam = 0;
  effect: Effect = 'none';
  param = 0;
  isEmpty = true;
  /** Whether the note is a tone portamento's target rather than a new sound. */
  isPorta = false;
  portaSpeed = 0;
  /** The tick on which the note sounds. */
  startTick = 0;
  readonly #memory = new Uint8Array(EFFECTS.length + 1);
  readonly #slots: Map<Effect, number>;
  readonly #rules: Rules;

  constructor(slots: Map<Effect, number>, rules: Rules) {
    this.#slots = slots;
    this.#rules = rules;
  }

  get hasNote(): boolean {
    return isNote(this.note);
  }

  /** Whether it is sure to do nothing after its first tick. */
  get actsOnce(): boolean {
    const { effect, column } = this;
    return effect === 'none' && (column === 'none' || column === 'columnVolume' || column === 'columnPan');
  }

  load(cell: Cell | undefined): void {
    this.isEmpty = !cell;
    this.note = cell ? cell.note : 0;
    this.instrument = cell ? cell.instrument : 0;
    this.column = cell ? cell.column : 'none';
    this.effect = cell ? cell.effect : 'none';
    this.isPorta = this.column === 'tonePorta' || this.effect === 'tonePorta' || this.effect === 'tonePortaVolume';
    this.startTick = 0;
    if (!cell) return;

    this.#recallParams(cell);
    if (this.effect === 'special') {
      this.effect = SPECIAL_EFFECTS[this.param >> 4];
      this.param &= 15;
    }
    if (this.effect === 'cut' || this.effect === 'delay') this.param ||= this.#zeroTick();
    if (this.effect === 'delay') this.startTick = this.param;
  }

  #recallParams({ column, columnParam, effect, param }: Cell): void {
    const memory = this.#memory;
    const columnSlot = column === 'none' ? 0 : (this.#slots.get(column) ?? 0);
    const slot = effect === 'none' ? 0 : (this.#slots.get(effect) ?? 0);
    if (columnSlot && columnParam) memory[columnSlot] = columnParam;
    if (slot && param) memory[slot] = param;
    if (param && this.#rules.does.sharedMemory) memory[SHARED_SLOT] = param;
    this.columnParam = columnParam || memory[columnSlot];
    this.param = param || memory[slot];
    if (this.isPorta) this.portaSpeed = memory[this.#slots.get('tonePorta') ?? 0];
  }

  #zeroTick(): number {
    const { zeroTick } = this.#rules;
    return zeroTick === 'now' ? 0 : zeroTick === 'next' ? 1 : NEVER;
  }
}

export function createRow({ channels, memorySlots, rules }: Song): LiveCell[] {
  const slots = new Map(EFFECTS.map((effect, index) => [effect, memorySlots[index]]));
  return channels.map(() => new LiveCell(slots, rules));
}
