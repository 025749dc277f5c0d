// What ModPlug Tracker and OpenMPT add to XM and IT files, and how loud they play them.
import { FULL, TEMPO_UNIT } from '../../../formats/song.js';
import { TEMPO_MODES } from '../../../formats/song-rules.js';
import { gainOf, type ImportedSong } from './blanks.js';
import type { ModuleFile } from './module-file.js';

const SONG_TAG = 'STPM';
const INSTRUMENT_TAG = 'XTPM';
const FIELD_HEADER_SIZE = 6;

/** OpenMPT numbers its ways of mixing. Those before BALANCE turn a song down by how many channels it has. */
export const MIX_MODES = { original: 0, balance: 3, compatible: 4, fastTracker: 5 };
/** For every two channels. */
const ATTENUATIONS = [96, 96, 96, 112, 128, 136, 144, 152, 160, 164, 168, 172, 176, 180, 184, 188];

/** OpenMPT's song properties by their four-letter names. Only the first four bytes of each are kept. */
export type Extensions = Map<string, number>;

/** Looks for the properties from where the file's other parts end. */
export function readExtensions(file: ModuleFile, from: number): Extensions | undefined {
  const tail = file.tag(from, Math.min(file.size - from, 1 << 20));
  const found = tail.indexOf(SONG_TAG);
  if (found < 0) return tail.includes(INSTRUMENT_TAG) ? new Map() : undefined;
  const fields: Extensions = new Map();
  for (let at = from + found + SONG_TAG.length; at + FIELD_HEADER_SIZE < file.size; ) {
    const size = file.u16(at + 4);
    const name = file.tag(at, 4);
    // Most names were written as little-endian numbers, and so lie backwards.
    const value = file.u32(at + FIELD_HEADER_SIZE) % 2 ** (8 * Math.min(size, 4));
    fields.set(name, value).set([...name].reverse().join(''), value);
    at += FIELD_HEADER_SIZE + size;
  }
  return fields;
}

/** Whether the song asks to be played as the format's own tracker would. */
export function isCompatible(extensions: Extensions): boolean {
  return ((extensions.get('MSF.') ?? 0) & 1) === 1;
}

export function applyMixing(
  song: ImportedSong,
  extensions: Extensions | undefined,
  usualMode: number,
  usualVolume: number,
): void {
  const { rules } = song;
  const mode = extensions?.get('PMM.') ?? usualMode;
  const volume = extensions?.get('SPA.') ?? usualVolume;
  const attenuation = ATTENUATIONS[Math.min(song.channels.length, 31) >> 1];
  const scale = mode < MIX_MODES.balance ? 64 / attenuation : mode === MIX_MODES.balance ? 2 : 1;
  song.gain = Math.round(gainOf(volume) * scale);
  rules.panLaw = mode === MIX_MODES.balance ? 'balance' : mode === MIX_MODES.fastTracker ? 'squareRoot' : 'linear';
  if (!extensions) return;
  rules.tempoMode = TEMPO_MODES[extensions.get('TM..') ?? 0] ?? 'classic';
  rules.rowsPerBeat = extensions.get('RPB.') || rules.rowsPerBeat;
  song.tempo = (extensions.get('DT..') || song.tempo / TEMPO_UNIT) * TEMPO_UNIT + (extensions.get('DTFR') ?? 0);
  song.globalVolume = Math.min(extensions.get('DGV.') ?? song.globalVolume, FULL);
  song.restartOrder = extensions.get('RP..') ?? song.restartOrder;
}

/** `text` is the part of the file that would hold plug-ins: chunks FX00 to FX99, each with a size and a 4-byte type. */
export function warnOfPlugins(file: ModuleFile, text: string): void {
  if (/FX\d\d[\s\S]{4}(?:PtsV|OMXD)/.test(text)) file.warn('plug-in effects and instruments (VST, DMO) are not played');
}

export function warnOfMidi(file: ModuleFile): void {
  file.warn('MIDI is not played; instruments that send it play only their samples');
}
