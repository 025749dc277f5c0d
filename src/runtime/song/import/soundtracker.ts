// The first modules: 15 samples and no tag, so they are known only by looking right.
import { type Cell, type Pattern, TEMPO_UNIT } from '../../../formats/song.js';
import { blankPattern, blankSong, gainOf, type ImportedSong, USUAL_ROWS } from './blanks.js';
import { setColumn, setDigitEffect, setEffect } from './commands.js';
import { AMIGA_REPLAY, MOD, setSwitches } from './dialects.js';
import {
  amigaChannels,
  CELL_SIZE,
  countImpossibleCells,
  countPatterns,
  FOUR_CHANNEL_PATTERN_SIZE,
  ORDER_SLOTS,
  readCell,
  readSampleHeaders,
  sampleOf,
  TITLE_SIZE,
  USUAL_TEMPO_BYTE,
} from './mod-parts.js';
import { listOf, type ModuleFile } from './module-file.js';
import { readSampleData } from './sample-data.js';

const SAMPLE_COUNT = 15;
const CHANNELS = 4;
const ORDER_COUNT_AT = 470;
const TEMPO_AT = 471;
const ORDERS_AT = 472;
const PATTERNS_AT = ORDERS_AT + ORDER_SLOTS;
const MAX_PATTERNS = 64;
const MAX_TEMPO_BYTE = 220;
const CIA_CLOCK = 709_379;
/** The longest sample that Ultimate Soundtracker could load. */
const ULTIMATE_SAMPLE_SIZE = 9999;
const [SET_VOLUME, BREAK, EXTENDED, SPEED] = [0xc, 0xd, 0xe, 0xf];

type RawCell = ReturnType<typeof readCell>;

const countOddCharacters = (text: string): number => text.replace(/[\0 -\x7f]/g, '').length;

export function isSoundtracker(file: ModuleFile): boolean {
  if (file.size < PATTERNS_AT + FOUR_CHANNEL_PATTERN_SIZE) return false;
  const headers = readSampleHeaders(file, SAMPLE_COUNT);
  const orderCount = file.u8(ORDER_COUNT_AT);
  return (
    countOddCharacters(file.tag(0, TITLE_SIZE)) <= 5 &&
    countOddCharacters(headers.map(({ name }) => name).join('')) <= 48 &&
    headers.every(({ volume, finetune, length }) => volume <= 64 && finetune === 0 && length <= 0x10000) &&
    headers.some(({ volume, length }) => volume > 0 && length > 0) &&
    orderCount > 0 &&
    orderCount <= ORDER_SLOTS &&
    file.u8(TEMPO_AT) <= MAX_TEMPO_BYTE &&
    file.range(ORDERS_AT, ORDER_SLOTS).every((order) => order < MAX_PATTERNS) &&
    countImpossibleCells(file, PATTERNS_AT, 0xf0) <= 16
  );
}

export function readSoundtracker(file: ModuleFile): ImportedSong {
  const song = blankSong('mod', file.name(0, TITLE_SIZE), MOD);
  setSwitches(song.rules, AMIGA_REPLAY);
  song.channels = amigaChannels(CHANNELS);
  song.gain = gainOf(64);
  const tempoByte = file.u8(TEMPO_AT) || USUAL_TEMPO_BYTE;
  if (tempoByte !== USUAL_TEMPO_BYTE)
    song.tempo = Math.round((CIA_CLOCK * 2.5 * TEMPO_UNIT) / ((240 - tempoByte) * 122));

  const slots = file.range(ORDERS_AT, ORDER_SLOTS);
  song.orders = [...slots.subarray(0, file.u8(ORDER_COUNT_AT))];
  const count = countPatterns(file, slots, song.orders.length, PATTERNS_AT, FOUR_CHANNEL_PATTERN_SIZE, () => true);
  let at = PATTERNS_AT + count * FOUR_CHANNEL_PATTERN_SIZE;
  file.need(at, 'patterns');
  const headers = readSampleHeaders(file, SAMPLE_COUNT);
  const raw = listOf(count, (pattern) =>
    listOf(USUAL_ROWS * CHANNELS, (index) =>
      readCell(file, PATTERNS_AT + pattern * FOUR_CHANNEL_PATTERN_SIZE + index * CELL_SIZE),
    ),
  );
  const isUltimate = headers.every(({ length }) => length <= ULTIMATE_SAMPLE_SIZE) && raw.flat().every(suitsUltimate);
  const hasBreaks = usesBreaks(raw);
  song.patterns = raw.map((cells) => translatePattern(file, cells, isUltimate, hasBreaks));

  song.samples = headers.map((header, index) => {
    // Only the loop of a looped sample is ever played.
    const skipped = header.loopLength > 2 && header.loopStart < header.length ? header.loopStart : 0;
    const sample = sampleOf({ ...header, length: header.length - skipped }, 0);
    readSampleData(file, at + skipped, sample, {}, `sample ${index + 1}`);
    at += header.length > 2 ? header.length : 0;
    return sample;
  });
  return song;
}

/** Ultimate Soundtracker has two effects, and its 1xy is an arpeggio, which 101 and 102 would hardly be. */
function suitsUltimate({ digit, param }: RawCell): boolean {
  return digit < 0xb && !(digit === 1 && param > 0 && param < 3);
}

/** Dxy is a volume slide in some versions and a break in later ones, where a pattern has one or two at most. */
function usesBreaks(patterns: RawCell[][]): boolean {
  const counts = patterns.map((cells) => cells.filter(({ digit }) => digit === BREAK).length);
  const total = counts.reduce((sum, count) => sum + count, 0);
  const hasJumps = patterns.some((cells) => cells.some(({ digit }) => digit === 0xb));
  return (hasJumps || counts.some((count) => count === 1 || count === 2)) && total <= patterns.length + 32;
}

function translatePattern(file: ModuleFile, cells: RawCell[], isUltimate: boolean, hasBreaks: boolean): Pattern {
  const pattern = blankPattern(file, USUAL_ROWS, CHANNELS);
  // Exy starts a volume slide that runs on beside other effects, until a cell has no parameter.
  const slides = listOf(CHANNELS, () => 0);
  pattern.cells = cells.map(({ cell, digit, param }, index) => {
    const slide = param && digit !== EXTENDED ? slides[index % CHANNELS] : 0;
    slides[index % CHANNELS] = digit === EXTENDED && param > 1 ? param : slide;
    if (slide) setColumn(cell, slide >> 4 ? 'volumeUp' : 'volumeDown', slide >> 4 || slide);
    if (isUltimate) setUltimateEffect(cell, digit, param);
    else if (digit === BREAK && hasBreaks) setEffect(cell, 'break', 0);
    else if (digit === BREAK || digit === EXTENDED)
      setEffect(cell, digit === BREAK || param > 1 ? 'volumeSlide' : 'none', param);
    else setDigitEffect(cell, digit, param & (digit === SET_VOLUME ? 0x7f : digit === SPEED ? 0x0f : 0xff));
    if (cell.effect === 'pan') setEffect(cell, 'none', 0);
    return cell;
  });
  return pattern;
}

function setUltimateEffect(cell: Cell, digit: number, param: number): void {
  if ((digit === 1 && param) || (digit === 0 && param > 2)) setEffect(cell, 'arpeggio', param);
  else if (digit === 2) setEffect(cell, param & 15 ? 'portaUp' : 'portaDown', param & 15 || param >> 4);
}
