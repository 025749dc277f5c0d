import { FULL, FULL_LEVEL } from '../../../formats/song.js';
import { clamp } from '../clamp.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';
import { type Handlers, once, slideStep } from './handler.js';

/** Patterns count volume to 64. */
export const VOLUME_UNIT = FULL / 64;

function addVolume(channel: Channel, steps: number, { does }: Player): void {
  channel.volume = clamp(channel.volume + steps * VOLUME_UNIT, 0, FULL);

  if (steps && does.abruptSlides) channel.voice.isAbrupt = true;
}

export function slideVolume(channel: Channel, param: number, player: Player): void {
  const { does } = player;
  const isFine = (param >> 4 === 15 || (param & 15) === 15) && param > 15 && (param & 15) > 0;
  const runsEveryTick = does.codedFineSlides && !isFine && (does.fastVolumeSlides || param === 0x0f || param === 0xf0);
  addVolume(channel, slideStep(param, channel.isFirstTick && !runsEveryTick, does), player);
}

/** Only the first pass of a delayed row takes a fine step from the volume column. */
function slideFinely(channel: Channel, steps: number, player: Player): void {
  const isRepeat = player.does.delayMovesFirstTick && player.time.tick !== channel.cell.startTick;
  if (channel.isFirstTick && !isRepeat) addVolume(channel, steps, player);
}

function tremor(channel: Channel, param: number, { does, time }: Player): void {
  if ((does.tremorLingers && time.isFirstTick) || !channel.voice.head.isActive) return;
  if (channel.tremorTicks-- === 0) {
    channel.isTremorOn = !channel.isTremorOn;
    const ticks = channel.isTremorOn ? param >> 4 : param & 15;
    channel.tremorTicks = does.shortTremor ? Math.max(ticks - 1, 0) : ticks;
  }
  channel.isTremorMuting = !channel.isTremorOn;
  channel.voice.isAbrupt = true;
}

export const VOLUME_EFFECTS: Handlers = {
  volume: once((channel, param) => channel.setVolume(param * VOLUME_UNIT)),
  volumeSlide: slideVolume,
  volumeUp: (channel, param, player) => addVolume(channel, channel.isFirstTick ? 0 : param, player),
  volumeDown: (channel, param, player) => addVolume(channel, channel.isFirstTick ? 0 : -param, player),
  fineVolumeUp: slideFinely,
  fineVolumeDown: (channel, param, player) => slideFinely(channel, -param, player),
  tremolo: ({ tremolo }, param) => tremolo.start(param, VOLUME_UNIT),
  tremoloWaveform: ({ tremolo }, param, { does }) => tremolo.select(param, does.fineWaveforms),
  tremor,
  channelVolume: once((channel, param) => {
    if (param > FULL_LEVEL) return;
    channel.level = param;
    channel.voice.isAbrupt = true;
  }),
  channelVolumeSlide(channel, param, player): void {
    channel.level = clamp(channel.level + slideStep(param, player.time.isFirstTick, player.does), 0, FULL_LEVEL);
  },
};
