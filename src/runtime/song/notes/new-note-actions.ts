import type { Instrument, NoteAction, StoredSample } from '../../../formats/song.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';
import type { Voice } from '../player/voice.js';
import { detachVoice, instrumentAt, sampleForKey } from './start.js';

/** Decides what becomes of a channel's earlier notes when it is about to play `channel.key`. */
export function makeWayForNote(channel: Channel, player: Player, number: number): void {
  const { song, pool, does } = player;
  const { voice, key } = channel;
  const instrument = instrumentAt(song, number) ?? voice.instrument;
  if (!instrument) {
    detachVoice(channel, player, 'cut');
    return;
  }
  const sample = sampleForKey(song, instrument, key);
  if (!sample && does.ignoresEmptyKeys) return;
  for (let i = 0; i < pool.count; i++) {
    const other = pool.voices[i];
    if (other.channel === voice.channel && isDuplicate(other, instrument, sample, key))
      other.apply(instrument.duplicateAction);
  }
  let action = channel.newNoteAction;
  if (isDuplicate(voice, instrument, sample, key)) {
    if (instrument.duplicateAction === 'cut') action = 'cut';
    else voice.apply(instrument.duplicateAction);
  }
  detachVoice(channel, player, action);
}

export function applyToPastNotes({ voice }: Channel, { pool }: Player, action: NoteAction): void {
  for (let i = 0; i < pool.count; i++) if (pool.voices[i].channel === voice.channel) pool.voices[i].apply(action);
}

function isDuplicate(voice: Voice, instrument: Instrument, sample: StoredSample | undefined, key: number): boolean {
  if (voice.instrument !== instrument) return false;
  const check = instrument.duplicateCheck;
  return (
    check === 'instrument' ||
    (check === 'note' && voice.key === key) ||
    (check === 'sample' && voice.head.sample === sample)
  );
}
