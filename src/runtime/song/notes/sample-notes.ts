// Notes in ProTracker and Scream Tracker, where an instrument number names a sample.
import { isNote, type StoredSample } from '../../../formats/song.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';
import { adoptSample, detachVoice, sampleAt, startSample, strike } from './start.js';

export function playSampleCell(channel: Channel, player: Player): void {
  const { note, instrument, isPorta } = channel.cell;
  if (instrument) channel.pendingInstrument = instrument;
  if (isNote(note)) {
    channel.key = note;
    if (!isPorta) detachVoice(channel, player, 'cut');
    if (channel.pendingInstrument) takeSample(channel, player, isPorta, instrument > 0 || !channel.sample);
    playSampleNote(channel, player, isPorta);
  } else if (note) {
    channel.setVolume(0);
    channel.voice.cut();
  } else if (instrument) {
    takeLoneSample(channel, player);
  }
}

/** ProTracker reads a delayed note's volume and finetune at once. */
export function prepareDelayedSample(channel: Channel, { song }: Player): void {
  const sample = sampleAt(song, channel.cell.instrument);
  if (!sample || !channel.voice.isSounding) return;
  channel.pendingInstrument = channel.cell.instrument;
  channel.volume = sample.volume;
  channel.finetune = sample.finetune;
}

export function playSampleNote(channel: Channel, player: Player, isPorta: boolean): void {
  const { sample, voice } = channel;
  channel.note = channel.key;
  if (!sample) return;
  strike(channel, player, sample, isPorta);
  if (isPorta && !voice.head.isActive && player.does.portaRestartsSample) startSample(channel, player, sample);
  voice.unfade();
  if (isPorta || player.rules.retrigger === 'countDown') return;
  channel.retriggerTicks = channel.tremorTicks = 0;
  channel.isTremorOn = false;
}

function takeLoneSample(channel: Channel, player: Player): void {
  const { does, song } = player;
  const sample = sampleAt(song, channel.pendingInstrument);

  if (sample && (sample.length > 0 || does.emptySampleSetsVolume)) channel.volume = sample.volume;
  const isIdle = !channel.voice.isSounding && !channel.sample?.length;
  if (does.swapsAtOnce || (does.swapsAtLoopEnd && isIdle)) takeSample(channel, player, false, true);
}

function takeSample(channel: Channel, player: Player, isPorta: boolean, setsVolume: boolean): void {
  const { does, song } = player;
  const { voice } = channel;
  const sample = sampleAt(song, channel.pendingInstrument);
  const isOther = sample !== channel.sample;
  if (setsVolume && sample?.length) channel.volume = sample.volume;
  if (isPorta && isOther && voice.isSounding && does.portaKeepsSample) {
    retune(channel, player, sample);
    return;
  }
  channel.pendingInstrument = 0;
  if (isPorta && !isOther && voice.head.isActive) return;
  adoptSample(channel, player, sample);
  voice.isFading = false;
  voice.isAbrupt = true;
  if (!does.noteKeepsPortaTarget) channel.portaTarget = 0;
  if (does.swapsAtOnce && isOther && voice.head.index > voice.head.end) voice.head.isActive = false;
}

/** The old sample plays on with the new one's tuning. */
function retune(channel: Channel, { does }: Player, sample: StoredSample | undefined): void {
  if (does.swapsAtLoopEnd && sample) channel.finetune = sample.finetune;
  else channel.pendingInstrument = 0;
  if (sample?.length) channel.rate = sample.rate;
}
