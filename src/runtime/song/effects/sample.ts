// Effects on where a sample plays, when it ends, and on its instrument's envelopes.
import { NOTE_ACTIONS, type NoteAction, UNSET } from '../../../formats/song.js';
import { applyToPastNotes } from '../notes/new-note-actions.js';
import { sampleForKey } from '../notes/start.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';
import { type Handlers, once } from './handler.js';

const PAST_NOTE_ACTIONS: NoteAction[] = ['cut', 'off', 'fade'];
const FIRST_NEW_NOTE_ACTION = PAST_NOTE_ACTIONS.length;
const FIRST_ENVELOPE_SWITCH = FIRST_NEW_NOTE_ACTION + NOTE_ACTIONS.length;
/** How much of INVERT_PERIOD passes on each tick, at each speed. */
const INVERT_SPEEDS = [0, 5, 6, 7, 8, 10, 11, 13, 16, 19, 22, 26, 32, 43, 64, 128];
const INVERT_PERIOD = 128;

function offset(channel: Channel, param: number, player: Player): void {
  const { does, song } = player;
  const { cell, voice } = channel;
  if (!channel.isNoteTick) return;
  const frames = (channel.highOffset << 16) + (param << 8);
  channel.offset = param;
  channel.recalledOffset = does.offsetsAddUp ? channel.recalledOffset + frames : frames;
  if (!cell.hasNote || (voice.instrument && !sampleForKey(song, voice.instrument, cell.note))) return;
  voice.head.moveTo(channel.recalledOffset);
  // ProTracker adds the offset again after it has started the note.
  if (does.offsetsAddUp) channel.recalledOffset += frames;
  if (voice.head.index >= voice.head.end) settleLateOffset(channel, player);
}

function settleLateOffset(channel: Channel, { rules }: Player): void {
  const { head } = channel.voice;
  const { start, end } = head.loop;
  const outcome = rules.lateOffset;
  if (outcome === 'start') head.index = 0;
  else if (outcome === 'end') head.index = head.end;
  else if (outcome === 'silence' || !end) channel.pitch = 0;
  else head.index = outcome === 'wrap' ? start + ((head.index - start) % (end - start)) : start;
}

function cut(channel: Channel, tick: number, { does, time }: Player): void {
  if (time.tick !== tick) return;
  if (does.cutEndsNote) channel.voice.cut();
  else channel.setVolume(0);
}

function keyOff(channel: Channel, tick: number, { time }: Player): void {
  const { voice, cell } = channel;
  if (time.tick !== tick) return;
  const keepsVolume = tick === 0 && (cell.instrument > 0 || cell.column !== 'none');
  if (!voice.instrument?.volumeEnvelope.enabled && !keepsVolume) channel.setVolume(0);
  voice.release();
}

function envelopePosition({ voice }: Channel, tick: number): void {
  voice.volumeEnvelope.next = tick;
  // FastTracker looks at the wrong envelope's flag.
  if (voice.instrument?.volumeEnvelope.sustainStart !== UNSET) voice.panEnvelope.next = tick;
}

function instrumentControl(channel: Channel, param: number, player: Player): void {
  const { voice } = channel;
  const which = (param - FIRST_ENVELOPE_SWITCH) >> 1;
  const isOn = (param - FIRST_ENVELOPE_SWITCH) % 2 === 1;
  if (param < FIRST_NEW_NOTE_ACTION) applyToPastNotes(channel, player, PAST_NOTE_ACTIONS[param]);
  else if (param < FIRST_ENVELOPE_SWITCH) channel.newNoteAction = NOTE_ACTIONS[param - FIRST_NEW_NOTE_ACTION];
  else if (which === 0) voice.volumeEnvelope.isMoving = isOn;
  else if (which === 1) voice.panEnvelope.isMoving = isOn;
  else if (which === 2) voice.pitchEnvelope.isMoving = isOn;
}

/** ProTracker's EFx flips the frames of a loop one by one, in the sample itself. */
export function invertLoop(channel: Channel, { memory }: Player): void {
  const { sample } = channel;
  if (!sample?.loop.end) return;
  channel.invertProgress += INVERT_SPEEDS[channel.invertSpeed];
  if (channel.invertProgress < INVERT_PERIOD) return;
  channel.invertProgress = 0;
  channel.invertIndex = (channel.invertIndex + 1) % (sample.loop.end - sample.loop.start);
  const at = sample.offset + sample.loop.start + channel.invertIndex;
  memory.setInt8(at, ~memory.getInt8(at));
}

export const SAMPLE_EFFECTS: Handlers = {
  offset,
  highOffset: once((channel, param) => {
    channel.highOffset = param;
  }),
  cut,
  keyOff,
  envelopePosition: once(envelopePosition),
  instrumentControl: once(instrumentControl),
  invertLoop: once((channel, param, player) => {
    channel.invertSpeed = param & 15;
    invertLoop(channel, player);
  }),
  selectMacro(channel, param): void {
    channel.macro = param;
  },
};
