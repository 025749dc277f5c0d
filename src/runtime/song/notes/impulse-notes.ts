// Notes in Impulse Tracker, with or without instruments.
import {
  FULL,
  type Instrument,
  isNote,
  LAST_NOTE,
  NOTE_CUT,
  NOTE_OFF,
  type StoredSample,
  UNSET,
} from '../../../formats/song.js';
import { clamp } from '../clamp.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';
import { UNFADED } from '../player/voice.js';
import { makeWayForNote } from './new-note-actions.js';
import { adoptSample, instrumentAt, levelOf, sampleAt, sampleForKey, startSample, strike } from './start.js';

export function playImpulseCell(channel: Channel, player: Player): void {
  const { song, does } = player;
  const { cell } = channel;
  let { note, instrument: number, isPorta } = cell;
  if (number) channel.pendingInstrument = channel.lastInstrument = number;
  const hasInstruments = song.instruments.length > 0;
  // A number that names no instrument silences the notes after it too.
  if (hasInstruments && channel.lastInstrument > song.instruments.length) {
    if (note <= LAST_NOTE) return;
    number = 0;
  }

  if (number && !isNote(note)) {
    note = prepareLoneInstrument(channel, player);
    if (note > LAST_NOTE && !does.instrumentRevivesNote) number = 0;
  }
  if (isNote(note)) {
    channel.key = channel.lastKey = note;
    if (!isPorta) makeWayForNote(channel, player, number);
    restoreOwnPan(channel);
  }
  if (number || (channel.pendingInstrument && isNote(note))) {
    const { sample, voice } = channel;
    takeInstrument(channel, player, isPorta, number > 0 || (!sample && !voice.instrument));
    if (isNote(note)) channel.pendingInstrument = 0;
    if (number && isNote(note) && sample !== channel.sample) {
      voice.head.moveTo(0);
      isPorta &&= !does.portaStartsNewSample;
    }
  }
  if (isNote(note)) playNote(channel, player, isPorta);
  else if (note) endNote(channel, player, note);
}

/** Handles an instrument number that has no note to go with, and gives the note to play, if any. */
function prepareLoneInstrument(channel: Channel, player: Player): number {
  const { song, does } = player;
  const { cell, voice } = channel;
  const instrument = instrumentAt(song, cell.instrument);
  const named = instrument ? sampleForKey(song, instrument, channel.lastKey) : sampleAt(song, cell.instrument);
  const source = cell.note ? (does.instrumentReplaysNote ? named : undefined) : instrument ? channel.sample : named;
  if (source) channel.volume = source.volume;
  if (instrument && (cell.isPorta ? does.portaRestartsEnvelopes : does.instrumentRevivesNote)) {
    voice.restartEnvelopes();
    voice.fade = UNFADED;
  }
  const isChange = instrument ? instrument !== voice.instrument : named !== channel.sample;
  return cell.note || (does.instrumentReplaysNote && (isChange || !voice.isSounding) ? channel.key : 0);
}

function takeInstrument(channel: Channel, player: Player, isPorta: boolean, setsVolume: boolean): void {
  const { song, does } = player;
  const { voice, cell } = channel;
  if (!channel.key) return;
  const instrument = instrumentAt(song, channel.pendingInstrument);
  let sample = instrument ? sampleForKey(song, instrument, channel.key) : sampleAt(song, channel.pendingInstrument);
  const isOtherInstrument = instrument !== voice.instrument;
  const isOtherSample = !!channel.sample && sample !== channel.sample;
  voice.instrument = instrument;
  if (instrument && !sample && does.ignoresEmptyKeys) return;

  if (isPorta && isOtherSample && does.portaKeepsSample && voice.isSounding) sample = channel.sample;
  if (isPorta && isOtherSample && !instrument) channel.hasNewNote = true;
  if (setsVolume) channel.volume = sample?.volume ?? 0;
  // The number alone only recalls the volume of the sample that the last note would pick.
  if (instrument && !isOtherInstrument && isOtherSample && voice.isSounding && !cell.hasNote) return;

  const isFresh = isOtherInstrument || !voice.isSounding;
  if (instrument && (isFresh || !does.noteSetsPan)) channel.newNoteAction = instrument.newNoteAction;
  if (!does.noteSetsPan) takePan(channel, player, sample);
  if (instrument) restartEnvelopes(channel, player, instrument, isPorta, isFresh);
  if (isPorta && sample === channel.sample && voice.head.isActive) {
    channel.sampleLevel = levelOf(sample, instrument);
    return;
  }

  voice.isReleased = voice.isFading = false;
  if (instrument) takeInstrumentSettings(channel, instrument);
  if (cell.note === NOTE_OFF && isOtherSample) {
    // The old sample plays on, at the new one's place.
    if (does.noteSetsPan) takePan(channel, player, sample);
    return;
  }
  if (isPorta && !voice.head.isActive && does.portaNeedsSound) voice.isSounding = false;
  const { isReversed } = voice.head;
  adoptSample(channel, player, sample);
  voice.head.isReversed = isReversed && !isFresh && !isOtherSample;
  if (voice.head.index >= voice.head.end) voice.head.moveTo(0);
  if (does.fineWaveforms) voice.restartVibrato();
  channel.portaTarget = 0;
}

function takeInstrumentSettings({ voice }: Channel, instrument: Instrument): void {
  voice.enableEnvelopes(instrument);
  if (instrument.cutoff !== UNSET) voice.filter.cutoff = instrument.cutoff;
  if (instrument.resonance !== UNSET) voice.filter.resonance = instrument.resonance;
}

function restartEnvelopes(
  channel: Channel,
  { does }: Player,
  instrument: Instrument,
  isPorta: boolean,
  isFresh: boolean,
): void {
  const { voice } = channel;
  const isEnding = voice.isReleased || voice.isFading;
  if (!voice.head.isActive || (isPorta ? does.portaRestartsEnvelopes : isEnding && does.instrumentRevivesNote)) {
    const isSpent = does.envelopesStepFirst ? voice.isReleased || voice.fade === 0 : isEnding;
    if (isFresh || isSpent) voice.restartEnvelopes();
    else voice.restartUncarriedEnvelopes(instrument);
  } else if (!instrument.volumeEnvelope.enabled) {
    voice.volumeEnvelope.restart();
  }
}

function playNote(channel: Channel, player: Player, wantsPorta: boolean): void {
  const { song, does } = player;
  const { voice, cell, key } = channel;
  const { instrument } = voice;
  const sample = instrument ? sampleForKey(song, instrument, key) : channel.sample;
  if (!sample) return;
  const isPorta = wantsPorta && (voice.isSounding || !does.portaNeedsSound);
  if (!wantsPorta) channel.rate = sample.rate;
  voice.key = key;
  channel.note = clamp(key + (instrument?.keyShifts[key - 1] ?? 0), 1, LAST_NOTE);
  if (does.noteSetsPan) takePan(channel, player, sample);
  if (instrument?.pitchPanSeparation) {
    const shift = ((key - 1 - instrument.pitchPanCenter) * instrument.pitchPanSeparation) / 2;
    rememberOwnPan(channel);
    channel.pan = clamp(channel.pan + (shift | 0), 0, FULL);
  }
  if (!isPorta) startInstrument(channel, player, instrument);
  strike(channel, player, sample, isPorta);
  if (isPorta && !voice.head.isActive) startSample(channel, player, sample);

  const restarts = !isPorta || (does.portaRestartsEnvelopes && cell.instrument > 0);
  if (voice.hasFadedOut) voice.restartEnvelopes();
  if (restarts || voice.hasFadedOut) voice.unfade();
  if (restarts || does.portaHoldsKey) voice.isReleased = false;
}

function startInstrument(channel: Channel, { does, rules, random }: Player, instrument: Instrument | undefined): void {
  channel.voice.restartVibrato();
  if (rules.retrigger !== 'countDown') channel.retriggerTicks = 0;
  channel.randomLevel = channel.randomPan = 0;
  if (!instrument) return;
  if (does.noteSetsPan) channel.newNoteAction = instrument.newNoteAction;
  channel.voice.restartUncarriedEnvelopes(instrument);
  if (instrument.randomVolume)
    channel.randomLevel = ((random.next() * instrument.randomVolume * channel.sampleLevel) / 6400) | 0;
  if (instrument.randomPan) channel.randomPan = ((random.next() * instrument.randomPan) / 16) | 0;
}

function endNote(channel: Channel, { does, song }: Player, note: number): void {
  const { voice, cell } = channel;
  if (note === NOTE_OFF) {
    voice.release();
    if (does.instrumentRevivesNote && cell.instrument && !cell.isPorta) voice.isReleased = voice.isFading = false;
  } else if (note === NOTE_CUT) {
    voice.cut();
    voice.isSounding = false;
  } else if (song.instruments.length > 0) {
    voice.isFading = true;
  }
  if (does.instrumentReplaysNote) channel.key = voice.key = 0;
}

function takePan(channel: Channel, { does }: Player, sample: StoredSample | undefined): void {
  const pan = sample && sample.pan !== UNSET ? sample.pan : (channel.voice.instrument?.pan ?? UNSET);
  if (pan === UNSET) return;
  if (does.instrumentPanIsTemporary) rememberOwnPan(channel);
  channel.pan = pan;
  channel.isSurround &&= !does.centersSurround;
}

function rememberOwnPan(channel: Channel): void {
  if (channel.ownPan !== UNSET) return;
  channel.ownPan = channel.pan;
  channel.ownSurround = channel.isSurround;
}

function restoreOwnPan(channel: Channel): void {
  if (channel.ownPan === UNSET) return;
  channel.pan = channel.ownPan;
  channel.isSurround ||= channel.ownSurround;
  channel.ownPan = UNSET;
}
