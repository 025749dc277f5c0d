// Everything in which trackers play the same pattern differently. An importer works out which tracker a file was
// made for and stores these with the song, so the player never asks what format it has.

export const TUNINGS = [
  'paula',
  'periods',
  'xmAmiga',
  'xmLinear',
  'hertzAmiga',
  'hertzLinear',
  'periodsLinear',
] as const;
export const NOTE_STYLES = ['samples', 'fastTracker', 'impulse'] as const;
export const ARPEGGIO_STYLES = ['fromPitch', 'fromNote', 'countDown', 'relative'] as const;
export const RETRIGGER_STYLES = ['amiga', 'countUp', 'fastTracker', 'countDown'] as const;
export const PAN_LAWS = ['linear', 'squareRoot', 'balance'] as const;
export const TEMPO_MODES = ['classic', 'ticksPerSecond', 'beats'] as const;
export const LATE_OFFSETS = ['loopStart', 'silence', 'wrap', 'start', 'end'] as const;
export const ZERO_TICKS = ['now', 'next', 'never'] as const;

/** Rules that are on or off, all off here. Packages store exactly these, so a new one goes into `RARE_SWITCHES`. */
export const PLAIN_SWITCHES = {
  // Time
  /** A new tempo takes effect a tick late. */
  lateTempo: false,
  /** Each repeat of a delayed row starts with a first tick. */
  repeatsFirstTick: false,
  /** Of several row delays the first counts, not the last. */
  firstRowDelayWins: false,

  // Parameters
  /** Every parameter but 0 is remembered in slot 1. */
  sharedMemory: false,
  /** In a slide, a nibble of F (or E, for pitch) asks for a single fine step. */
  codedFineSlides: false,
  /** A slide that asks for both directions does nothing. */
  ignoresTwoWaySlides: false,
  /** Volume slides also run on the first tick. */
  fastVolumeSlides: false,
  /** Pan slides move a quarter as far. */
  finePanSlides: false,

  // Notes
  /** A delayed note's tick counts as its row's first. */
  delayMovesFirstTick: false,
  /** The volume column runs while a delayed note waits. */
  columnRunsBeforeNote: false,
  /** A note that is delayed past its row sets the next row's pitch. */
  lateNoteSetsPitch: false,
  /** A delayed note's volume and finetune are set at once. */
  loadsDelayedSample: false,
  /** The cut effect ends the note, so that no volume brings it back. */
  cutEndsNote: false,
  /** A sample keeps running after it has faded out in silence. */
  silentVoicesRun: false,
  /** A new sample without a new note takes over when the old one's loop ends. */
  swapsAtLoopEnd: false,
  /** A new sample without a new note takes over at once. */
  swapsAtOnce: false,
  /** Even an empty sample's number sets the volume. */
  emptySampleSetsVolume: false,
  /** A tone portamento keeps the old sample playing. */
  portaKeepsSample: false,
  /** A tone portamento takes back a note-off. */
  portaHoldsKey: false,
  /** With another sample, a tone portamento's note is a plain note. */
  portaStartsNewSample: false,
  /** With nothing playing, a tone portamento's note is a plain note. */
  portaNeedsSound: false,
  /** A tone portamento plays a sample that has ended again. */
  portaRestartsSample: false,
  /** A tone portamento with an instrument restarts the envelopes. */
  portaRestartsEnvelopes: false,
  /** An instrument beside a note-off restarts the envelopes. */
  instrumentRevivesNote: false,
  /** An instrument without a note plays the last one, if that still stands and the sound changes. */
  instrumentReplaysNote: false,
  /** A note that its instrument has no sample for does nothing. */
  ignoresEmptyKeys: false,
  /** Notes, not instrument numbers, set the pan and the new-note action. */
  noteSetsPan: false,
  /** An instrument's pan lasts only for its note. */
  instrumentPanIsTemporary: false,
  /** Surround is always in the middle, until an instrument's pan ends it. */
  centersSurround: false,
  /** A note without an instrument starts at the last offset. */
  noteRecallsOffset: false,
  /** Offsets add up until an instrument is given. */
  offsetsAddUp: false,
  /** A sample that loops from its start plays whole the first time. */
  oneShotLoops: false,
  /** A ping-pong loop plays its first frame only once on each turn. */
  shortPingPong: false,
  /** A retrigger does not bring back a sample that has ended. */
  retriggerNeedsSound: false,

  // Pitch
  /** A new note leaves the tone portamento's target alone. */
  noteKeepsPortaTarget: false,
  /** A tone portamento forgets its target on arrival. */
  portaEndsAtTarget: false,
  /** Once it has arrived from below, a tone portamento takes every later glide to that target for a fall. */
  portaForgetsDirection: false,
  /** A slide straight after an arpeggio starts from the arpeggio's last note. */
  portaAfterArpeggio: false,
  /** Pitch stays within the Amiga's three octaves. */
  amigaLimits: false,
  /** The shortest period limits what is heard, but not how far a slide goes. */
  slidesPastTop: false,
  /** An arpeggio past the Amiga's top note wraps around. */
  arpeggioWraps: false,
  /** A note that reaches the shortest period stops. */
  stopsAtTopPitch: false,
  /** Glissando and arpeggio take the nearest note, not the next higher. */
  roundsToNearestNote: false,
  /** The finetune effect works only beside a note. */
  finetuneNeedsNote: false,

  // Oscillators, envelopes and the filter
  /** Impulse Tracker's oscillators: 256 steps, moving before they sound, and only vibrato restarts with a note. */
  fineWaveforms: false,
  /** Vibrato and tremolo advance on the first tick too. */
  oscillatesOnFirstTick: false,
  /** Vibrato, tremolo and glissando are not heard on the first tick. */
  restsOnFirstTick: false,
  /** The tremolo's ramp follows the vibrato's position. */
  tremoloRampBug: false,
  /** The vibrato's ramp runs the other way. */
  flipsVibratoRamp: false,
  /** Fine vibrato remembers its depth as plain vibrato does. */
  sharedVibratoDepth: false,
  /** A vibrato in both columns runs twice as fast, rather than adding up. */
  doubleVibratoHurries: false,
  /** A tremor's times are a tick shorter. */
  shortTremor: false,
  /** A tremor skips first ticks, and keeps a note off until the next instrument. */
  tremorLingers: false,
  /** A panbrello's last offset stays until the next note. */
  panbrelloHolds: false,
  /** Envelopes move before they are read, and see a key-off a tick late. */
  envelopesStepFirst: false,
  /** A sample's vibrato sweep is a number of ticks rather than a rate, and stops at key-off. */
  sweepIsTime: false,
  /** A pan envelope never leaves a sustain point once it has rested there. */
  panSustainSticks: false,
  /** A key-off starts the fade, which otherwise starts when the volume envelope ends. */
  keyOffFades: false,
  /** A full cutoff without resonance leaves the filter as it is. */
  impulseFilter: false,
  wideFilterRange: false,
  /** Volume changes take 5 ms. */
  softRamps: false,
  /** Volume slides go in steps, as chip tunes expect. */
  abruptSlides: false,
};

/** Rules that few songs have, and that are off where they are missing. Packages store them in this order, so only append. */
export const RARE_SWITCHES = [
  // Without a volume envelope, a key-off sets the volume to 0 and starts no fade.
  'keyOffOnlyMutes',
  // A delayed note recalls its sample's volume and pan, even without an instrument number.
  'delayRecallsVolume',
] as const;

export interface Rules {
  tuning: (typeof TUNINGS)[number];
  /** Whose logic decides what a note or an instrument number does. */
  noteStyle: (typeof NOTE_STYLES)[number];
  arpeggio: (typeof ARPEGGIO_STYLES)[number];
  retrigger: (typeof RETRIGGER_STYLES)[number];
  panLaw: (typeof PAN_LAWS)[number];
  tempoMode: (typeof TEMPO_MODES)[number];
  /** Where an offset past the sample's end leads. */
  lateOffset: (typeof LATE_OFFSETS)[number];
  /** When a cut or delay of 0 ticks happens. */
  zeroTick: (typeof ZERO_TICKS)[number];
  rowsPerBeat: number;
  /** In quarters of an Amiga period; 0 is no limit. */
  minPeriod: number;
  maxPeriod: number;
  /** What a vibrato's wave times its depth slides the pitch by, in 128ths. */
  vibratoScale: number;
  /** Where a note starts the vibrato, of 256. */
  vibratoStart: number;
  /** What a tremolo's wave times its depth adds to the volume, in 64ths. */
  tremoloScale: number;
  /** What a step of the global volume effects is worth. */
  globalVolumeStep: number;
  does: Switches;
}

export type Switches = typeof PLAIN_SWITCHES & { [Name in (typeof RARE_SWITCHES)[number]]?: boolean };
