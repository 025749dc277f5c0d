import { AMIGA_RATE } from '../../../formats/song.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';
import { type Handlers, once } from './handler.js';
import { slideVolume } from './volume.js';

/** A plain slide's step is this many extra fine ones. */
const COARSE = 4;
const FINE_CODE = 0xf;
const EXTRA_FINE_CODE = 0xe;

function slide(channel: Channel, amount: number): void {
  if (!channel.pitch || !amount) return;
  const pitch = channel.tuning.slide(channel.pitch, amount);
  if (pitch) channel.pitch = pitch;
  else channel.voice.cut();
}

const slideEachTick = (channel: Channel, amount: number): void => slide(channel, channel.isFirstTick ? 0 : amount);
const slideOnce = (channel: Channel, amount: number): void => slide(channel, channel.isFirstTick ? amount : 0);

function porta(channel: Channel, param: number, direction: number, { does }: Player): void {
  const code = does.codedFineSlides ? param >> 4 : 0;
  if (code === FINE_CODE) slideOnce(channel, direction * (param & 15) * COARSE);
  else if (code === EXTRA_FINE_CODE) slideOnce(channel, direction * (param & 15));
  else slideEachTick(channel, direction * param * COARSE);
}

function tonePorta(channel: Channel, speed: number, { does }: Player): void {
  const { pitch, portaTarget: target, tuning } = channel;
  channel.isGliding = true;
  if (pitch && target && speed && !channel.isFirstTick) {
    if (pitch > target || channel.hasPortaArrived) {
      channel.pitch = Math.max(tuning.slide(pitch, -speed * COARSE), target);
    } else if (pitch < target) {
      channel.pitch = Math.min(tuning.slide(pitch, speed * COARSE) || target, target);
      channel.hasPortaArrived = channel.pitch === target && does.portaForgetsDirection;
    }
  }
  if (channel.pitch === target && does.portaEndsAtTarget) channel.portaTarget = 0;
}

function retune(channel: Channel): void {
  if (channel.pitch && channel.note) channel.pitch = channel.pitchOf(channel.note);
}

export const PITCH_EFFECTS: Handlers = {
  portaUp: (channel, param, player) => porta(channel, param, 1, player),
  portaDown: (channel, param, player) => porta(channel, param, -1, player),
  columnPortaUp: (channel, param) => slideEachTick(channel, param * COARSE),
  columnPortaDown: (channel, param) => slideEachTick(channel, -param * COARSE),
  finePortaUp: (channel, param) => slideOnce(channel, param * COARSE),
  finePortaDown: (channel, param) => slideOnce(channel, -param * COARSE),
  extraFinePortaUp: slideOnce,
  extraFinePortaDown: (channel, param) => slideOnce(channel, -param),
  tonePorta,
  tonePortaVolume(channel, param, player): void {
    slideVolume(channel, param, player);
    tonePorta(channel, channel.cell.portaSpeed, player);
  },
  glissando(channel, param): void {
    channel.hasGlissando = param > 0;
  },
  /** The parameter counts eighths of a semitone, with 8 for none. */
  finetune: once((channel, param, { does }) => {
    if (!channel.cell.hasNote && does.finetuneNeedsNote) return;
    channel.finetune = ((param & 15) - 8) * 16;
    if (channel.cell.hasNote) retune(channel);
  }),
  sampleRate: once((channel, param) => {
    channel.rate = Math.round(AMIGA_RATE * 2 ** ((param - 8) / 96));
    retune(channel);
  }),
  vibrato: ({ vibrato }, param) => vibrato.start(param, COARSE),
  fineVibrato: ({ vibrato }, param, { does }) => vibrato.start(param, does.sharedVibratoDepth ? COARSE : 1),
  vibratoVolume(channel, param, player): void {
    slideVolume(channel, param, player);
    channel.vibrato.isOn = true;
  },
  vibratoSpeed({ vibrato }, param): void {
    vibrato.speed = param;
  },
  vibratoWaveform: ({ vibrato }, param, { does }) => vibrato.select(param, does.fineWaveforms),
};
