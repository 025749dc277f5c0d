// How each tracker plays, as data. An importer starts from one of these and adjusts it by the file's own flags.
import { EFFECTS, type Effect } from '../../../formats/song.js';
import { PLAIN_SWITCHES, type Rules, type Switches } from '../../../formats/song-rules.js';

/** How jumps, breaks and pattern loops act on each other. Only importers need to know. */
export interface Flow {
  /** A break on a delayed row skips the row that it leads to. */
  delayedBreakSkipsRow?: boolean;
  /** A pattern loop on a delayed row skips the row that it leads to. */
  delayedLoopSkipsRow?: boolean;
  /** A jump forgets the row of a break to its left. */
  jumpClearsBreak?: boolean;
  /** A jump wins over a pattern loop to its left. */
  jumpBeatsLoop?: boolean;
  /** Breaks and jumps win over any pattern loop. */
  breakBeatsLoop?: boolean;
  /** All channels share one pattern loop, which each pattern starts anew. */
  sharedLoop?: boolean;
  /** A finished pattern loop moves its start past its end. */
  loopStartAdvances?: boolean;
  /** The next pattern starts at the row that a pattern loop went back to. */
  loopStartCarriesOver?: boolean;
}

export interface Dialect extends Omit<Rules, 'does'> {
  flow: Flow;
  does: Partial<Switches>;
  /** The effects that recall their last parameter. Those in one group share it. */
  memory: Effect[][];
}

/** Any MOD tracker. */
export const MOD: Dialect = {
  tuning: 'paula',
  noteStyle: 'samples',
  retrigger: 'amiga',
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
  flow: { delayedBreakSkipsRow: true, delayedLoopSkipsRow: true, jumpClearsBreak: true },
  does: {
    emptySampleSetsVolume: true,
    portaRestartsSample: true,
    flipsVibratoRamp: true,
    abruptSlides: true,
    portaKeepsSample: true,
    noteKeepsPortaTarget: true,
    portaEndsAtTarget: true,
  },
  memory: [['tonePorta'], ['offset']],
};

/** What the Amiga's own replay routines add. */
export const AMIGA_REPLAY: Partial<Switches> = {
  loadsDelayedSample: true,
  amigaLimits: true,
  arpeggioWraps: true,
  offsetsAddUp: true,
  repeatsFirstTick: true,
  restsOnFirstTick: true,
  swapsAtLoopEnd: true,
};
export const PROTRACKER: Partial<Switches> = { ...AMIGA_REPLAY, lateNoteSetsPitch: true, lateTempo: true };

const SLIDES: Effect[] = ['volumeSlide', 'vibratoVolume', 'tonePortaVolume'];
const PORTAS: Effect[] = ['portaUp', 'portaDown', 'columnPortaUp', 'columnPortaDown'];
const apart = (...effects: Effect[]): Effect[][] => effects.map((effect) => [effect]);
const LATER_MEMORY = apart('offset', 'tempoOrSlide', 'channelVolumeSlide', 'globalVolumeSlide', 'panSlide');
const LETTER_MEMORY = [SLIDES, ...apart('arpeggio', 'tremor', 'retrigger', 'special'), ...LATER_MEMORY];

/** S3M as trackers other than Scream Tracker play it. */
export const S3M: Dialect = {
  ...MOD,
  tuning: 'periods',
  retrigger: 'countUp',
  arpeggio: 'fromNote',
  lateOffset: 'wrap',
  zeroTick: 'never',
  minPeriod: 64,
  tremoloScale: 1,
  flow: { sharedLoop: true, loopStartAdvances: true },
  does: {
    slidesPastTop: true,
    repeatsFirstTick: true,
    firstRowDelayWins: true,
    codedFineSlides: true,
    cutEndsNote: true,
    panbrelloHolds: true,
  },
  memory: [PORTAS, ['tonePorta'], ...LETTER_MEMORY],
};

export const SCREAM_TRACKER: Dialect = {
  ...S3M,
  maxPeriod: 32767,
  does: {
    ...S3M.does,
    sharedMemory: true,
    sharedVibratoDepth: true,
    portaAfterArpeggio: true,
    noteRecallsOffset: true,
    portaKeepsSample: true,
  },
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
  retrigger: 'fastTracker',
  arpeggio: 'fromNote',
  lateOffset: 'loopStart',
  minPeriod: 1,
  flow: { delayedLoopSkipsRow: true, jumpClearsBreak: true },
  does: {
    columnRunsBeforeNote: true,
    finetuneNeedsNote: true,
    roundsToNearestNote: true,
    portaForgetsDirection: true,
    flipsVibratoRamp: true,
    doubleVibratoHurries: true,
    tremorLingers: true,
    keyOffFades: true,
    panSustainSticks: true,
    sweepIsTime: true,
  },
  memory: [PORTAS, ...XM_MEMORY],
};

export const FAST_TRACKER: Dialect = {
  ...MODPLUG_XM,
  arpeggio: 'countDown',
  lateOffset: 'silence',
  flow: { ...MODPLUG_XM.flow, breakBeatsLoop: true, loopStartCarriesOver: true },
  does: {
    ...MODPLUG_XM.does,
    finePanSlides: true,
    silentVoicesRun: true,
    noteKeepsPortaTarget: true,
    tremoloRampBug: true,
  },
  memory: [...apart('portaUp', 'portaDown'), ...XM_MEMORY],
};

const COLUMN_SLIDES: Effect[] = ['volumeUp', 'volumeDown', 'fineVolumeUp', 'fineVolumeDown'];

/** IT as ModPlug Tracker plays it. */
export const MODPLUG_IT: Dialect = {
  ...MOD,
  tuning: 'periodsLinear',
  noteStyle: 'impulse',
  retrigger: 'countUp',
  arpeggio: 'fromNote',
  zeroTick: 'next',
  minPeriod: 0,
  vibratoScale: -1,
  vibratoStart: 64,
  tremoloScale: 1,
  globalVolumeStep: 2,
  flow: { delayedLoopSkipsRow: true },
  does: {
    portaStartsNewSample: true,
    portaHoldsKey: true,
    repeatsFirstTick: true,
    firstRowDelayWins: true,
    codedFineSlides: true,
    oscillatesOnFirstTick: true,
    shortTremor: true,
  },
  memory: [PORTAS, ['tonePorta'], COLUMN_SLIDES, ...LETTER_MEMORY],
};

export const IMPULSE_TRACKER: Dialect = {
  ...MODPLUG_IT,
  tuning: 'hertzLinear',
  arpeggio: 'relative',
  retrigger: 'countDown',
  lateOffset: 'start',
  vibratoScale: 2,
  vibratoStart: 0,
  tremoloScale: 2,
  flow: { jumpBeatsLoop: true, loopStartAdvances: true },
  does: {
    portaNeedsSound: true,
    ignoresEmptyKeys: true,
    centersSurround: true,
    repeatsFirstTick: true,
    firstRowDelayWins: true,
    codedFineSlides: true,
    ignoresTwoWaySlides: true,
    delayMovesFirstTick: true,
    cutEndsNote: true,
    instrumentReplaysNote: true,
    noteSetsPan: true,
    instrumentPanIsTemporary: true,
    shortPingPong: true,
    retriggerNeedsSound: true,
    noteKeepsPortaTarget: true,
    portaEndsAtTarget: true,
    fineWaveforms: true,
    oscillatesOnFirstTick: true,
    shortTremor: true,
    panbrelloHolds: true,
    envelopesStepFirst: true,
    impulseFilter: true,
  },
};

/** Unless a song asks for compatible Gxx, Impulse Tracker's three portamentos share their memory. */
export const LINKED_PORTA_MEMORY: Effect[][] = [[...PORTAS, 'tonePorta'], COLUMN_SLIDES, ...LETTER_MEMORY];

/** A song's own copy of a dialect. */
export function rulesOf({ flow, does, memory, ...values }: Dialect): {
  flow: Flow;
  rules: Rules;
  memorySlots: number[];
} {
  return {
    flow,
    rules: { ...values, does: { ...PLAIN_SWITCHES, ...does } },
    memorySlots: EFFECTS.map((effect) => memory.findIndex((group) => group.includes(effect)) + 1),
  };
}

export function setSwitches({ does }: Rules, switches: Partial<Switches>): void {
  Object.assign(does, switches);
}
