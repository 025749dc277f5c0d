// The parts of a song as they are when a format says nothing about them.
import {
  AMIGA_RATE,
  type Cell,
  type Envelope,
  FULL,
  FULL_LEVEL,
  type ImportedSample,
  type Instrument,
  LAST_NOTE,
  type Loop,
  type Pattern,
  type Song,
  type SongFormat,
  TEMPO_UNIT,
  UNITY_GAIN,
  UNSET,
} from '../../../formats/song.js';
import { type Dialect, type Flow, rulesOf } from './dialects.js';
import { listOf, type ModuleFile } from './module-file.js';

export interface ImportedSong extends Song<ImportedSample> {
  flow: Flow;
  restartOrder: number;
}

export const USUAL_ROWS = 64;
export const USUAL_MIX_VOLUME = 48;

/** The gain for a tracker's mixing volume, of 128. */
export function gainOf(mixVolume: number): number {
  return (mixVolume * UNITY_GAIN) / 128;
}

export function blankSong(format: SongFormat, title: string, dialect: Dialect): ImportedSong {
  return {
    title,
    format,
    ...rulesOf(dialect),
    speed: 6,
    tempo: 125 * TEMPO_UNIT,
    globalVolume: FULL,
    gain: gainOf(USUAL_MIX_VOLUME),
    channels: [],
    orders: [],
    restartOrder: 0,
    tunes: [],
    periods: [],
    finePeriods: [],
    macros: [],
    instruments: [],
    samples: [],
    patterns: [],
  };
}

export function blankPattern(file: ModuleFile, rows: number, channels: number): Pattern {
  file.reserveCells(rows * channels);
  return { rows, cells: new Array<Cell | undefined>(rows * channels).fill(undefined) };
}

export function noLoop(): Loop {
  return { start: 0, end: 0, pingPong: false };
}

export function blankSample(): ImportedSample {
  return {
    data: new Int8Array(),
    length: 0,
    is16Bit: false,
    isStereo: false,
    loop: noLoop(),
    sustain: noLoop(),
    volume: FULL,
    level: FULL_LEVEL,
    pan: UNSET,
    rate: AMIGA_RATE,
    finetune: 0,
    transpose: 0,
    vibrato: { waveform: 'sine', sweep: 0, depth: 0, speed: 0 },
  };
}

function blankEnvelope(): Envelope {
  return {
    enabled: false,
    carry: false,
    points: [],
    loopStart: UNSET,
    loopEnd: UNSET,
    sustainStart: UNSET,
    sustainEnd: UNSET,
  };
}

export function blankInstrument(): Instrument {
  return {
    keySamples: listOf(LAST_NOTE, () => 0),
    keyShifts: listOf(LAST_NOTE, () => 0),
    level: FULL_LEVEL,
    pan: UNSET,
    fadeOut: 0,
    newNoteAction: 'cut',
    duplicateCheck: 'none',
    duplicateAction: 'cut',
    pitchPanCenter: 0,
    pitchPanSeparation: 0,
    randomVolume: 0,
    randomPan: 0,
    cutoff: UNSET,
    resonance: UNSET,
    volumeEnvelope: blankEnvelope(),
    panEnvelope: blankEnvelope(),
    pitchEnvelope: blankEnvelope(),
    envelopeIsFilter: false,
  };
}

/** Loops are given as the indexes of their first and last points. */
export function makeEnvelope(
  enabled: boolean,
  points: Envelope['points'],
  loop?: number[],
  sustain?: number[],
): Envelope {
  let last = 0;
  for (const [index, point] of points.entries()) {
    // An early ModPlug saved only the low byte of each tick.
    if (point.tick < last && point.tick < 0x100) point.tick = last + ((point.tick - last) & 0xff);
    point.tick = last = index === 0 ? 0 : Math.max(point.tick, last);
  }
  const ticksOf = (range?: number[]): number[] =>
    range && points.length > 0 ? range.map((index) => points[Math.min(index, points.length - 1)].tick) : [UNSET, UNSET];
  const [loopStart, loopEnd] = ticksOf(loop);
  const [sustainStart, sustainEnd] = ticksOf(sustain);
  return { enabled: enabled && points.length > 0, carry: false, points, loopStart, loopEnd, sustainStart, sustainEnd };
}

export function* cellsOf(patterns: Pattern[]): Generator<Cell> {
  for (const { cells } of patterns) for (const cell of cells) if (cell) yield cell;
}
