// The steps of starting a note that all trackers share.
import { FULL_LEVEL, type Instrument, type NoteAction, type Song, type StoredSample } from '../../../formats/song.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';

/** Both count from 1, and give nothing for 0 or a number that the song lacks. */
export function sampleAt({ samples }: Song<StoredSample>, number: number): StoredSample | undefined {
  return number > 0 && number <= samples.length ? samples[number - 1] : undefined;
}

export function instrumentAt({ instruments }: Song, number: number): Instrument | undefined {
  return number > 0 && number <= instruments.length ? instruments[number - 1] : undefined;
}

export function sampleForKey(
  song: Song<StoredSample>,
  instrument: Instrument | undefined,
  key: number,
): StoredSample | undefined {
  return instrument && key > 0 ? sampleAt(song, instrument.keySamples[key - 1]) : undefined;
}

/** Leaves the sounding note to end by itself, and gives the channel a fresh voice. */
export function detachVoice(channel: Channel, { pool }: Player, action: NoteAction): void {
  const old = channel.voice;
  if (!old.head.isActive || !old.isSounding || (action === 'cut' && old.gain.isSilent)) {
    old.head.isActive = false;
    old.head.moveTo(0);
    old.gain.silence();
    return;
  }
  channel.voice = pool.exchange(old);
  old.head.successor = undefined;
  old.volume = channel.volume;
  old.pitch = channel.pitch || old.pitch;
  old.bend = 0;
  old.apply(channel.volume === 0 ? 'cut' : action);
}

/** Makes a sample the channel's own, without moving the playhead. */
export function adoptSample(channel: Channel, { does }: Player, sample: StoredSample | undefined): void {
  channel.voice.head.load(sample, does.oneShotLoops);
  if (!sample) return;
  channel.rate = sample.rate;
  channel.finetune = sample.finetune;
  channel.transpose = sample.transpose;
  channel.sampleLevel = levelOf(sample, channel.voice.instrument);
}

export function levelOf(sample: StoredSample | undefined, instrument: Instrument | undefined): number {
  return (((sample?.level ?? 0) * (instrument?.level ?? FULL_LEVEL)) / FULL_LEVEL) | 0;
}

/** Plays a sample from its start. */
export function startSample(channel: Channel, { does, rules }: Player, sample: StoredSample): void {
  const { head, previous } = channel.voice;
  head.load(sample, does.oneShotLoops);
  if (channel.cell.instrument || !(does.noteRecallsOffset || does.offsetsAddUp)) channel.recalledOffset = 0;
  head.moveTo(Math.max(Math.min(channel.recalledOffset, sample.length - 1), 0));
  if (head.index >= head.end) head.index = head.loop.start;
  previous[0] = previous[1] = 0;
  channel.isGliding = false;
  if (channel.vibrato.restartsWithNote) channel.vibrato.phase = rules.vibratoStart;
  if (channel.tremolo.restartsWithNote && !does.fineWaveforms) channel.tremolo.phase = 0;
}

/** Sounds `channel.note` on a sample, or makes it the target of a tone portamento. */
export function strike(channel: Channel, player: Player, sample: StoredSample, isPorta: boolean): void {
  const pitch = channel.pitchOf(channel.note);
  channel.panbrelloWave = 0;
  if (!isPorta || channel.pitch === 0) channel.pitch = pitch;
  if (isPorta || !player.does.noteKeepsPortaTarget) {
    channel.portaTarget = pitch;
    channel.hasPortaArrived = false;
  }
  if (isPorta) return;
  startSample(channel, player, sample);
  channel.hasNewNote = channel.voice.isAbrupt = true;
  channel.voice.gain.silence();
}
