// Notes in FastTracker 2, where the note picks the sample and the instrument number resets volume and envelopes.
import { CENTER, isNote, NOTE_OFF, UNSET } from '../../../formats/song.js';
import { clamp } from '../clamp.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';
import { adoptSample, detachVoice, instrumentAt, sampleForKey, strike } from './start.js';

const LOWEST_NOTE = 12;
const HIGHEST_NOTE = 131;

export function playFastTrackerCell(channel: Channel, player: Player): void {
  const { cell } = channel;
  const isDelayed = player.time.tick > 0;
  const isPorta = cell.isPorta && !isDelayed;
  if (cell.instrument) channel.pendingInstrument = cell.instrument;
  if (cell.effect === 'keyOff' && cell.param === 0) return;

  let note = isNote(cell.note) && !isInRange(channel, player, isPorta) ? 0 : cell.note;
  const setsVolume = cell.instrument > 0 || cell.column === 'columnVolume' || cell.effect === 'volume';
  if (note === NOTE_OFF && !setsVolume && !channel.voice.instrument?.volumeEnvelope.enabled) {
    channel.setVolume(0);
    channel.voice.isFading ||= !isDelayed && !player.does.keyOffOnlyMutes;
    return;
  }
  const delayRecalls = note === NOTE_OFF || (player.does.delayRecallsVolume && isNote(note));
  if (cell.instrument || (isDelayed && delayRecalls)) recallSampleSettings(channel);
  if (cell.instrument) {
    channel.isTremorMuting = channel.isTremorOn = false;
    channel.tremorTicks = 0;
  }

  const takesInstrument = cell.instrument > 0 && isNote(note);
  const restarts = isDelayed || (cell.instrument > 0 && note === 0);
  // Whatever stands beside a delay restarts the envelopes, and nothing at all replays the last note.
  if (isDelayed) note = note === NOTE_OFF ? 0 : note || channel.key;
  if (isNote(note) && !isPorta) detachVoice(channel, player, 'cut');
  if (restarts) restartInstrument(channel);

  if (note === NOTE_OFF) {
    channel.voice.release();
  } else if (isNote(note)) {
    channel.key = note;
    if (channel.pendingInstrument) takeInstrument(channel, player, isPorta, takesInstrument);
    playFastTrackerNote(channel, player, isPorta);
  }
}

export function playFastTrackerNote(channel: Channel, player: Player, isPorta: boolean): void {
  const { voice } = channel;
  const sample = sampleForKey(player.song, voice.instrument, channel.key) ?? channel.sample;
  if (isPorta && !voice.isSounding) {
    channel.pitch = 0;
    return;
  }
  if (!sample) return;
  if (!isPorta) {
    adoptSample(channel, player, sample);
    voice.isReleased = false;
  }
  channel.note = clamp(channel.key + channel.transpose, LOWEST_NOTE, HIGHEST_NOTE);
  strike(channel, player, sample, isPorta);
}

export function restartInstrument({ voice }: Channel): void {
  voice.restartEnvelopes();
  voice.restartVibrato();
  voice.unfade();
  voice.isReleased = false;
  if (voice.instrument) voice.enableEnvelopes(voice.instrument);
}

/** A note that its sample transposes off the keyboard is ignored. */
function isInRange({ cell, transpose }: Channel, { song }: Player, isPorta: boolean): boolean {
  const sample = isPorta ? undefined : sampleForKey(song, instrumentAt(song, cell.instrument), cell.note);
  const note = cell.note + (sample?.transpose ?? transpose);
  return note >= LOWEST_NOTE && note <= HIGHEST_NOTE;
}

function recallSampleSettings(channel: Channel): void {
  const { sample } = channel;
  if (!sample) return;
  channel.volume = sample.volume;
  channel.pan = sample.pan === UNSET ? CENTER : sample.pan;
}

/** A tone portamento keeps the old instrument, whichever number stands beside it. */
export function takeInstrument(channel: Channel, player: Player, isPorta: boolean, isInCell: boolean): void {
  const { voice } = channel;
  const isFirst = !voice.instrument && !channel.sample;
  if (!isPorta || isFirst) {
    voice.instrument = instrumentAt(player.song, channel.pendingInstrument);
    adoptSample(channel, player, sampleForKey(player.song, voice.instrument, channel.key));
    if (voice.instrument) voice.enableEnvelopes(voice.instrument);
    voice.isFading = false;
  }
  channel.pendingInstrument = 0;
  if (isInCell || isFirst) {
    channel.volume = 0;
    recallSampleSettings(channel);
  }
  if (isInCell) restartInstrument(channel);
}
