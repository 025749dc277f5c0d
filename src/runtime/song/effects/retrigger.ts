import { playFastTrackerNote, restartInstrument, takeInstrument } from '../notes/fast-tracker-notes.js';
import { playSampleNote } from '../notes/sample-notes.js';
import { detachVoice, startSample } from '../notes/start.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';
import type { Handlers } from './handler.js';
import { VOLUME_UNIT } from './volume.js';

/** What the high nibble does to the volume on each repeat: the steps that it adds, and the 16ths that it keeps. */
const VOLUME_CHANGES = [0, -1, -2, -4, -8, -16, 0, 0, 0, 1, 2, 4, 8, 16, 0, 0];
const VOLUME_FACTORS = [16, 16, 16, 16, 16, 16, 10, 8, 16, 16, 16, 16, 16, 16, 24, 32];

/** Qxy and Rxy: every y ticks, counted across rows. */
function retrigger(channel: Channel, given: number, player: Player): void {
  const { does, rules } = player;
  const isFastTracker = rules.retrigger === 'fastTracker';
  const last = channel.retriggerParam;
  const param = isFastTracker ? (given & 0xf0 || last & 0xf0) | (given & 15 || last & 15) : given;
  channel.retriggerParam = param;
  const interval = param & 15;
  const count = rules.retrigger === 'countDown' ? countDown : isFastTracker ? countLikeFastTracker : countUp;
  if (!count(channel, interval, player)) return;
  if ((does.retriggerNeedsSound && !channel.voice.head.isActive) || (!isFastTracker && channel.voice.fade === 0))
    return;
  replay(channel, player);
  if (isFastTracker && channel.cell.column === 'columnVolume') return;
  const change = param >> 4;
  channel.setVolume(((channel.volume * VOLUME_FACTORS[change]) >> 4) + VOLUME_CHANGES[change] * VOLUME_UNIT);
}

function countDown(channel: Channel, interval: number, { time }: Player): boolean {
  const restarts = time.tick === 0 && channel.cell.note > 0;
  if (!restarts && --channel.retriggerTicks > 0) return false;
  channel.retriggerTicks = interval;
  return !restarts;
}

function countUp(channel: Channel, interval: number): boolean {
  const ticks = channel.retriggerTicks++;
  return ticks > 0 && ticks % (interval || 1) === 0;
}

function countLikeFastTracker(channel: Channel, interval: number, { time }: Player): boolean {
  const { cell } = channel;
  if (time.isFirstTick) {
    if (cell.instrument && (cell.hasNote || !cell.note)) channel.retriggerTicks = 1;
    if (cell.column === 'columnVolume' && cell.columnParam > 0) return false;
  }
  const isDue = channel.retriggerTicks >= interval && !(time.isFirstTick && cell.hasNote);
  channel.retriggerTicks = isDue ? 1 : channel.retriggerTicks + 1;
  return isDue;
}

/** E9x: on every tick of the row that x divides. */
function retriggerEvery(channel: Channel, interval: number, player: Player): void {
  const { time, rules } = player;
  if (rules.retrigger !== 'fastTracker') {
    const tick = time.tick % time.speed;
    if (interval && tick % interval === 0 && (tick > 0 || !channel.cell.hasNote)) replay(channel, player);
  } else if (interval ? time.tick > 0 && time.tick % interval === 0 : time.tick === 0) {
    const { isFading, fade } = channel.voice;
    if (channel.cell.instrument && channel.pendingInstrument && channel.key) {
      detachVoice(channel, player, 'cut');
      takeInstrument(channel, player, false, false);
    }
    replay(channel, player);
    restartInstrument(channel);
    channel.voice.isFading = isFading;
    if (!channel.cell.instrument) channel.voice.fade = fade;
  }
}

function replay(channel: Channel, player: Player): void {
  const { sample, recalledOffset } = channel;
  const { noteStyle, retrigger: style } = player.rules;
  if (!sample || (!channel.key && noteStyle !== 'impulse')) return;
  const keepsPitch =
    noteStyle === 'impulse' || (style !== 'amiga' && style !== 'fastTracker' && channel.voice.head.isActive);
  detachVoice(channel, player, 'cut');
  channel.recalledOffset = 0;
  if (keepsPitch) startSample(channel, player, sample);
  else if (noteStyle === 'fastTracker') playFastTrackerNote(channel, player, false);
  else playSampleNote(channel, player, false);
  if (!channel.cell.instrument) channel.recalledOffset = recalledOffset;
}

export const RETRIGGER_EFFECTS: Handlers = { retrigger, retriggerEvery };
