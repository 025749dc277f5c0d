import { CENTER, FULL, UNSET } from '../../../formats/song.js';
import { clamp } from '../clamp.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';
import { type Handlers, once, slideStep } from './handler.js';

const SURROUND_OFF = 0;
const SURROUND_ON = 1;
const PLAY_FORWARD = 14;
const PLAY_BACKWARD = 15;

function movePan(channel: Channel, steps: number, { does }: Player): void {
  if (!steps) return;
  channel.pan = clamp(channel.pan + steps * (does.finePanSlides ? 1 : 4), 0, FULL);
  channel.ownPan = UNSET;
}

function soundControl(channel: Channel, param: number): void {
  const { head } = channel.voice;
  if (param === SURROUND_OFF || param === SURROUND_ON) channel.isSurround = param === SURROUND_ON;
  if (param === SURROUND_ON) channel.pan = CENTER;
  if (param === PLAY_FORWARD || param === PLAY_BACKWARD) head.isReversed = param === PLAY_BACKWARD;
  if (param === PLAY_BACKWARD && head.index === 0 && head.isActive) head.moveTo(head.end - 1);
}

export const PAN_EFFECTS: Handlers = {
  pan: once((channel, param) => channel.setPan(param)),
  coarsePan: once((channel, param) => channel.setPan(((param * FULL + 8) / 15) | 0)),
  panSlide(channel, param, player): void {
    // The high nibble means right in XM, and left in S3M and IT.
    const steps = slideStep(param, player.time.isFirstTick, player.does);
    movePan(channel, player.does.codedFineSlides ? -steps : steps, player);
  },
  /** FastTracker takes a slide of nothing for a slide all the way. */
  panLeft: (channel, param, player) => movePan(channel, player.time.isFirstTick ? 0 : -(param || FULL), player),
  panRight: (channel, param, player) => movePan(channel, player.time.isFirstTick ? 0 : param, player),
  panbrello: ({ panbrello }, param) => panbrello.start(param, 1),
  panbrelloWaveform({ panbrello }, param, { does }): void {
    panbrello.select(param, does.fineWaveforms);
    if (does.fineWaveforms) panbrello.phase = 0;
  },
  soundControl: once(soundControl),
};
