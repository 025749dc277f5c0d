// How each tracker plays, as data. An importer starts from one of these and adjusts it by the file's own flags.
import { EFFECTS, type Effect } from '../../../formats/song.js';
import { PLAIN_SWITCHES, type Rules, type Switches } from '../../../formats/song-rules.js';

export type Switch = keyof Switches;

export interface Dialect extends Omit<Rules, 'does'> {
  switches: Switch[];
  /** The effects that recall their last parameter. Those in one group share it. */
  memory: Effect[][];
}

/** Any MOD tracker. */
export const MOD: Dialect = {
  tuning: 'paula',
  noteStyle: 'protracker',
  arpeggio: 'fromPitch',
  panLaw: 'linear',
  tempoMode: 'classic',
  lateOffset: 'loopStart',
  zeroTick: 'now',
  rowsPerBeat: 4,
  minPeriod: 14 * 4,
  maxPeriod: 0,
  vibratoScale: -2,
  vibratoStart: 0,
  tremoloScale: 2,
  globalVolumeStep: 4,
  switches: [
    'delayedBreakSkipsRow',
    'delayedLoopSkipsRow',
    'jumpClearsBreak',
    'portaKeepsSample',
    'noteKeepsPortaTarget',
    'portaEndsAtTarget',
  ],
  memory: [['tonePorta'], ['offset']],
};

/** What the Amiga's own replay routines add. */
export const AMIGA_REPLAY: Switch[] = [
  'amigaLimits',
  'arpeggioWraps',
  'offsetsAddUp',
  'repeatsFirstTick',
  'restsOnFirstTick',
  'swapsAtLoopEnd',
];
export const PROTRACKER: Switch[] = [...AMIGA_REPLAY, 'lateNoteSetsPitch', 'lateTempo'];

const SLIDES: Effect[] = ['volumeSlide', 'vibratoVolume', 'tonePortaVolume'];
const PORTAS: Effect[] = ['portaUp', 'portaDown', 'columnPortaUp', 'columnPortaDown'];
const apart = (...effects: Effect[]): Effect[][] => effects.map((effect) => [effect]);
const LATER_MEMORY = apart('offset', 'tempoOrSlide', 'channelVolumeSlide', 'globalVolumeSlide', 'panSlide');
const LETTER_MEMORY = [SLIDES, ...apart('arpeggio', 'tremor', 'retrigger', 'special'), ...LATER_MEMORY];

/** S3M as trackers other than Scream Tracker play it. */
export const S3M: Dialect = {
  ...MOD,
  tuning: 'periods',
  noteStyle: 'screamTracker',
  arpeggio: 'fromNote',
  lateOffset: 'wrap',
  zeroTick: 'never',
  minPeriod: 64,
  tremoloScale: 1,
  switches: [
    'repeatsFirstTick',
    'firstRowDelayWins',
    'sharedLoop',
    'loopStartAdvances',
    'codedFineSlides',
    'cutEndsNote',
    'panbrelloHolds',
  ],
  memory: [PORTAS, ['tonePorta'], ...LETTER_MEMORY],
};

export const SCREAM_TRACKER: Dialect = {
  ...S3M,
  maxPeriod: 32767,
  switches: [
    ...S3M.switches,
    'sharedMemory',
    'sharedVibratoDepth',
    'portaAfterArpeggio',
    'noteRecallsOffset',
    'portaKeepsSample',
  ],
  memory: [
    [...SLIDES, ...PORTAS, 'arpeggio', 'tremor', 'retrigger', 'tremolo', 'special'],
    ['tonePorta'],
    ...LATER_MEMORY,
  ],
};

const XM_MEMORY = [
  SLIDES,
  ...apart('tonePorta', 'offset', 'tremor', 'globalVolumeSlide', 'panSlide', 'fineVolumeUp', 'fineVolumeDown'),
  ...apart('finePortaUp', 'finePortaDown', 'extraFinePortaUp', 'extraFinePortaDown'),
];

/** XM as ModPlug Tracker plays it. */
export const MODPLUG_XM: Dialect = {
  ...MOD,
  tuning: 'xmLinear',
  noteStyle: 'fastTracker',
  arpeggio: 'fromNote',
  lateOffset: 'loopStart',
  minPeriod: 1,
  switches: ['delayedLoopSkipsRow', 'jumpClearsBreak'],
  memory: [PORTAS, ...XM_MEMORY],
};

export const FAST_TRACKER: Dialect = {
  ...MODPLUG_XM,
  arpeggio: 'countDown',
  lateOffset: 'silence',
  switches: [
    ...MODPLUG_XM.switches,
    ...([
      'breakBeatsLoop',
      'loopStartCarriesOver',
      'finePanSlides',
      'silentVoicesRun',
      'noteKeepsPortaTarget',
      'amigaRamps',
    ] as const),
  ],
  memory: [...apart('portaUp', 'portaDown'), ...XM_MEMORY],
};

const COLUMN_SLIDES: Effect[] = ['volumeUp', 'volumeDown', 'fineVolumeUp', 'fineVolumeDown'];

/** IT as ModPlug Tracker plays it. */
export const MODPLUG_IT: Dialect = {
  ...MOD,
  tuning: 'periodsLinear',
  noteStyle: 'impulse',
  arpeggio: 'fromNote',
  zeroTick: 'next',
  minPeriod: 0,
  vibratoScale: -1,
  vibratoStart: 64,
  tremoloScale: 1,
  globalVolumeStep: 2,
  switches: [
    'repeatsFirstTick',
    'firstRowDelayWins',
    'delayedLoopSkipsRow',
    'codedFineSlides',
    'oscillatesOnFirstTick',
    'shortTremor',
  ],
  memory: [PORTAS, ['tonePorta'], COLUMN_SLIDES, ...LETTER_MEMORY],
};

export const IMPULSE_TRACKER: Dialect = {
  ...MODPLUG_IT,
  tuning: 'hertzLinear',
  arpeggio: 'relative',
  lateOffset: 'start',
  vibratoScale: 2,
  vibratoStart: 0,
  tremoloScale: 2,
  // biome-ignore format: grouped as the switches are
  switches: [
    'repeatsFirstTick', 'firstRowDelayWins', 'jumpBeatsLoop', 'loopStartAdvances',
    'codedFineSlides', 'ignoresTwoWaySlides',
    'delayMovesFirstTick', 'cutEndsNote', 'instrumentReplaysNote', 'noteSetsPan', 'instrumentPanIsTemporary',
    'shortPingPong', 'retriggerNeedsSound', 'retriggerCountsDown',
    'noteKeepsPortaTarget', 'portaEndsAtTarget',
    'fineWaveforms', 'oscillatesOnFirstTick', 'shortTremor', 'panbrelloHolds', 'envelopesStepFirst', 'impulseFilter',
  ],
};

/** Unless a song asks for compatible Gxx, Impulse Tracker's three portamentos share their memory. */
export const LINKED_PORTA_MEMORY: Effect[][] = [[...PORTAS, 'tonePorta'], COLUMN_SLIDES, ...LETTER_MEMORY];

/** A song's own copy of a dialect. */
export function rulesOf({ switches, memory, ...values }: Dialect): { rules: Rules; memorySlots: number[] } {
  const rules = { ...values, does: { ...PLAIN_SWITCHES } };
  setSwitches(rules, switches, true);
  return { rules, memorySlots: EFFECTS.map((effect) => memory.findIndex((group) => group.includes(effect)) + 1) };
}

export function setSwitches({ does }: Rules, switches: Switch[], isOn: boolean): void {
  for (const name of switches) does[name] = isOn;
}
