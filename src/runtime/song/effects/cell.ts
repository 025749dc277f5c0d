// Plays one channel's cell on one tick: first the note, then the volume column, then the effect.
import type { Effect } from '../../../formats/song.js';
import type { Rules } from '../../../formats/song-rules.js';
import { playFastTrackerCell } from '../notes/fast-tracker-notes.js';
import { playImpulseCell } from '../notes/impulse-notes.js';
import { playSampleCell, prepareDelayedSample } from '../notes/sample-notes.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';
import { NEVER } from '../player/row.js';
import type { Handler } from './handler.js';
import { PAN_EFFECTS } from './pan.js';
import { PITCH_EFFECTS } from './pitch.js';
import { RETRIGGER_EFFECTS } from './retrigger.js';
import { SAMPLE_EFFECTS } from './sample.js';
import { VOLUME_EFFECTS, VOLUME_UNIT } from './volume.js';

/** The effects on the whole song are the Clock's; arpeggios and macros act while the voice is worked out. */
const HANDLERS = new Map(
  Object.entries({ ...PITCH_EFFECTS, ...VOLUME_EFFECTS, ...PAN_EFFECTS, ...SAMPLE_EFFECTS, ...RETRIGGER_EFFECTS }),
) as Map<Effect, Handler>;

const NOTE_STYLES: Record<Rules['noteStyle'], (channel: Channel, player: Player) => void> = {
  samples: playSampleCell,
  fastTracker: playFastTrackerCell,
  impulse: playImpulseCell,
};

/** Ends what lasts for one row only. */
export function startRow(channel: Channel, player: Player): void {
  const { does, time } = player;
  const { cell, arpeggioNote, lateNote } = channel;
  if (arpeggioNote && (cell.effect === 'portaUp' || cell.effect === 'portaDown'))
    channel.pitch = channel.pitchOf(arpeggioNote);
  if (lateNote && !cell.hasNote) channel.pitch = channel.pitchOf(lateNote);
  channel.arpeggioNote = 0;
  channel.lateNote = does.lateNoteSetsPitch && cell.hasNote && cell.startTick >= time.speed ? cell.note : 0;
  channel.vibrato.isOn = channel.tremolo.isOn = channel.panbrello.isOn = false;
  if (!does.panbrelloHolds) channel.panbrelloWave = 0;
  if (!does.tremorLingers) channel.isTremorMuting = false;
  if (!cell.instrument) return;
  channel.invertIndex = 0;
  if (does.offsetsAddUp) channel.recalledOffset = 0;
  if (does.loadsDelayedSample && cell.startTick > 0) prepareDelayedSample(channel, player);
}

export function playCell(channel: Channel, player: Player): void {
  const { does, time } = player;
  const { cell } = channel;
  const { startTick } = cell;
  if (startTick >= time.rowTicks) {
    if (does.delayMovesFirstTick && cell.instrument) channel.pendingInstrument = cell.instrument;
    if (does.delayMovesFirstTick || startTick === NEVER) return;
  }
  // A delayed note sounds again in each pass of a delayed row; others sound once.
  const isStartTick = time.tick % time.rowTicks === startTick;
  channel.isNoteTick = startTick > 0 ? isStartTick : time.tick === 0;
  channel.isFirstTick = does.delayMovesFirstTick ? isStartTick : time.isFirstTick;
  if (channel.isNoteTick) playNote(channel, player);
  if (cell.column !== 'none' && runsColumn(channel, player))
    HANDLERS.get(cell.column)?.(channel, cell.columnParam, player);
  if (cell.effect !== 'none') HANDLERS.get(cell.effect)?.(channel, cell.param, player);
}

function playNote(channel: Channel, player: Player): void {
  const { column, columnParam } = channel.cell;
  NOTE_STYLES[player.rules.noteStyle](channel, player);
  if (column === 'columnVolume') channel.setVolume(columnParam * VOLUME_UNIT);
  else if (column === 'columnPan') channel.setPan(columnParam * 4);
}

/** Even a column that runs before its note leaves out the tick that resets the volume. */
function runsColumn({ cell }: Channel, { does, time }: Player): boolean {
  if (cell.startTick === 0 || !does.columnRunsBeforeNote) return time.tick >= cell.startTick;
  return time.tick > 0 && (time.tick !== cell.startTick || (!cell.instrument && cell.column !== 'tonePorta'));
}
