// What the page and the audio thread say to each other.
import type { RezErrorCode } from '../../../formats/error.js';
import type { Sequencer } from '../sequencer.js';

export const PROCESSOR_NAME = 'rezkit-song-1';

export type RemoteMethod =
  'play' | 'stop' | 'pause' | 'resume' | 'reset' | 'seek' | 'jumpToOrder' | 'muteChannel' | 'set';

export type Command =
  | { [Method in RemoteMethod]: { method: Method; args: Parameters<Sequencer[Method]> } }[RemoteMethod]
  | { method: 'close'; args: [] };

export interface SongStatus {
  isPlaying: boolean;
  isPaused: boolean;
  duration: number;
  position: number;
  order: number;
  row: number;
}

/** Every command gets one reply, in order. */
export type Report =
  | { kind: 'reply' | 'row' | 'end'; status: SongStatus; currentTime: number }
  | { kind: 'refusal'; code: RezErrorCode; message: string };
