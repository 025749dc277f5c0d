// What an instrument does to its note on each tick, and how the outcome reaches the mixer.
import { CENTER, FULL, FULL_LEVEL, type Instrument, type Sample, UNITY_GAIN, UNSET } from '../../../formats/song.js';
import type { Rules } from '../../../formats/song-rules.js';
import { clamp } from '../clamp.js';
import { FRACTION_BITS } from '../mixer/layout.js';
import { ENVELOPE_STEPS } from './envelope.js';
import { CYCLE, fineWave } from './oscillator.js';
import type { Player } from './player.js';
import { HERTZ, NORMAL, OCTAVE_STEPS } from './tuning.js';
import { UNFADED, type Voice } from './voice.js';

const ENVELOPE_TOP = FULL_LEVEL * ENVELOPE_STEPS;
const ENVELOPE_MIDDLE = ENVELOPE_TOP / 2;
/** A voice's final volume has this many steps for each of the channel's. */
export const VOLUME_STEPS = 64;
/** Long fades spend much of their time below this gain of -66 dB, where they are not worth mixing. */
const QUIETEST = 1 / 2048;
const MAX_STEP = 128 << FRACTION_BITS;

// How long a change of volume takes, in microseconds.
const RAMP_UP = 363;
const RAMP_DOWN = 952;
const SOFT_RAMP = 5000;

/** Each side's share of a sound that is panned `toward` it, from 0 to FULL. */
function panShare(law: Rules['panLaw'], toward: number): number {
  return law === 'squareRoot' ? Math.sqrt(toward / FULL) : Math.min(toward, law === 'balance' ? CENTER : FULL) / FULL;
}

/** Steps the envelopes and the fade, and finds the final volume and pan. */
export function shapeVolume(voice: Voice, player: Player): void {
  const { instrument, volumeEnvelope, panEnvelope, pitchEnvelope } = voice;
  voice.finalVolume = voice.volume * VOLUME_STEPS;
  voice.finalPan = voice.pan;
  voice.isStill = !voice.isFading && voice.isReleased === voice.wasReleased;
  if (!instrument) {
    if (voice.isFading) voice.finalVolume = voice.fade = 0;
    return;
  }
  const hasEnded = stepEnvelopes(voice, instrument, player);
  voice.isStill &&= !hasEnded && volumeEnvelope.isResting && panEnvelope.isResting && pitchEnvelope.isResting;
  if (hasEnded && player.does.envelopesStepFirst) endVolumeEnvelope(voice, instrument, player);

  const volume = volumeEnvelope.read(instrument.volumeEnvelope);
  if (volume !== UNSET) voice.finalVolume = ((voice.finalVolume * volume) / ENVELOPE_TOP) | 0;
  if (voice.isFading) {
    voice.fade = Math.max(voice.fade - instrument.fadeOut, 0);
    voice.finalVolume = ((voice.finalVolume * voice.fade) / UNFADED) | 0;
  }
  const pan = panEnvelope.read(instrument.panEnvelope);
  if (pan !== UNSET && !(voice.isSurround && player.does.centersSurround)) {
    const room = CENTER - Math.abs(voice.pan - CENTER);
    voice.finalPan += (((pan - ENVELOPE_MIDDLE) * room) / ENVELOPE_MIDDLE) | 0;
  }
  if (hasEnded && !player.does.envelopesStepFirst) endVolumeEnvelope(voice, instrument, player);
}

/** Tells whether the volume envelope has run out. */
function stepEnvelopes(voice: Voice, instrument: Instrument, { does }: Player): boolean {
  const { volumeEnvelope, panEnvelope, pitchEnvelope, isReleased, wasReleased } = voice;
  if (does.envelopesStepFirst) {
    panEnvelope.stepThenRead(instrument.panEnvelope, wasReleased);
    pitchEnvelope.stepThenRead(instrument.pitchEnvelope, wasReleased);
    return volumeEnvelope.stepThenRead(instrument.volumeEnvelope, wasReleased);
  }
  panEnvelope.readThenStep(instrument.panEnvelope, isReleased);
  pitchEnvelope.readThenStep(instrument.pitchEnvelope, isReleased);

  const isResting = !isReleased && panEnvelope.isResting;
  if (does.panSustainSticks && isResting && panEnvelope.next === instrument.panEnvelope.sustainStart)
    panEnvelope.isMoving = false;
  return volumeEnvelope.readThenStep(instrument.volumeEnvelope, isReleased);
}

function endVolumeEnvelope(voice: Voice, { volumeEnvelope: { points } }: Instrument, { does }: Player): void {
  if (does.keyOffFades) return;
  voice.isFading = true;
  if (points[points.length - 1].value === 0) voice.fade = 0;
}

/** Applies the pitch or filter envelope and the sample's own vibrato, and sets how fast the sample plays. */
export function shapePitch(voice: Voice, player: Player): void {
  const { instrument, head } = voice;
  const { does, rules, tuning, settings } = player;
  let { pitch, bend } = voice;
  const envelope = instrument ? voice.pitchEnvelope.read(instrument.pitchEnvelope) : UNSET;
  if (envelope !== UNSET) {
    if (instrument?.envelopeIsFilter) voice.filter.tune(does, settings.sampleRate, envelope);
    else bend += Math.min(envelope - ENVELOPE_MIDDLE, ENVELOPE_MIDDLE - 1) * 4;
  }
  const { vibrato } = head.sample as Sample;
  if (vibrato.depth > 0) {
    voice.isStill = false;
    if (does.fineWaveforms) bend += impulseVibrato(voice, vibrato, player);
    else if (!does.sweepIsTime) bend += sweptVibrato(voice, vibrato, player) >> 6;
    else pitch = tuning.slide(pitch, -((sweptVibrato(voice, vibrato, player) / 64) | 0));
  }
  if (rules.minPeriod && pitch >= -rules.minPeriod) {
    pitch = -rules.minPeriod;
    if (does.stopsAtTopPitch) head.isActive = false;
  }
  if (pitch !== voice.tunedPitch || voice.rate !== voice.tunedRate) {
    voice.tunedPitch = pitch;
    voice.tunedRate = voice.rate;
    voice.frequency = tuning.frequency(pitch, voice.rate);
  }
  const frequency = voice.frequency * (bend ? 2 ** (bend / OCTAVE_STEPS) : 1);
  const step = (frequency * (settings.masterPitch / NORMAL) * (1 << FRACTION_BITS)) / (settings.sampleRate * HERTZ);
  head.step = clamp(Math.round(step), 1, MAX_STEP) | 0;
}

/** In OCTAVE_STEPS. The depth grows by `sweep` 256ths on each tick. */
function impulseVibrato(
  voice: Voice,
  { waveform, sweep, depth, speed }: Sample['vibrato'],
  { random }: Player,
): number {
  if (speed === 0) return 0;
  const wave = fineWave(waveform, voice.vibratoPhase, random);
  voice.vibratoDepth = Math.min(voice.vibratoDepth + sweep, depth << 8);
  voice.vibratoPhase = (voice.vibratoPhase + speed) % CYCLE;
  return ((wave * (voice.vibratoDepth >> 8)) / 64) | 0;
}

/** The wave times its depth.  */
function sweptVibrato(
  voice: Voice,
  { waveform, sweep, depth, speed }: Sample['vibrato'],
  { does, random }: Player,
): number {
  const full = depth << 8;
  const growth = !does.sweepIsTime ? sweep * 2 : sweep === 0 ? full : voice.isReleased ? 0 : (full / sweep) | 0;
  voice.vibratoDepth = Math.min(voice.vibratoDepth + growth, full);
  voice.vibratoPhase = (voice.vibratoPhase + speed) % CYCLE;
  const phase = voice.vibratoPhase;
  let wave = fineWave(waveform, waveform === 'random' ? phase : (phase + CYCLE / 2) % CYCLE, random);
  if (waveform === 'square') wave = 2 * wave - 64;
  return ((wave * voice.vibratoDepth) / 256) | 0;
}

/** Sets where the voice's gain is heading, and how fast. */
export function aimGain(voice: Voice, player: Player): void {
  const { gain } = voice;
  const { rules, does, settings, song } = player;
  const scale = FULL * VOLUME_STEPS * FULL_LEVEL * FULL_LEVEL * FULL * UNITY_GAIN;
  const isMuted = settings.mutedChannels[voice.channel] === 1;
  const exact = (voice.finalVolume * voice.level * player.time.globalVolume * song.gain) / scale;
  const level = isMuted || exact < QUIETEST ? 0 : exact;
  // FastTracker's pan stops one step short of the right.
  const pan = rules.panLaw === 'squareRoot' ? Math.min(voice.finalPan, FULL - 1) : voice.finalPan;

  const left = level * panShare(rules.panLaw, FULL - pan);
  const right = level * panShare(rules.panLaw, pan) * (voice.isSurround ? -1 : 1);

  gain.advance(gain.rampFrames);
  if (left === gain.left && right === gain.right) return;
  const time = does.softRamps ? SOFT_RAMP : left > gain.left || right > gain.right ? RAMP_UP : RAMP_DOWN;
  const shortest = Math.round((time * settings.sampleRate) / 1e6);
  const isGradual = !voice.isAbrupt && level > 0 && !gain.isSilent;
  gain.targetLeft = left;
  gain.targetRight = right;
  gain.rampFrames = Math.min(isGradual ? player.tickFrames : shortest, player.tickFrames);
  if (!settings.clickRemoval) gain.advance(gain.rampFrames);
}
