// Zxx. Of all that a MIDI macro can send, only the messages to Impulse Tracker's own filter are kept.
import { FULL, FULL_LEVEL, type MacroStep, PARAMETER_MACROS } from '../../../formats/song.js';
import { clamp } from '../clamp.js';
import { OPEN_CUTOFF } from '../mixer/filter.js';
import type { Channel } from '../player/channel.js';
import type { Player } from '../player/player.js';
import { VOLUME_STEPS } from '../player/voicing.js';

const MIDI_VALUES = 128;
const HIGH_PASS = 1;

export function runMacro(channel: Channel, player: Player): void {
  const { song, time } = player;
  const { effect, param } = channel.cell;
  const index = param < MIDI_VALUES ? channel.macro : PARAMETER_MACROS + param - MIDI_VALUES;
  if (index >= song.macros.length || (effect === 'macro' && !time.isFirstTick)) return;
  const steps = song.macros[index];
  for (let i = 0; i < steps.length; i++) runStep(channel, player, steps[i]);
}

function runStep(channel: Channel, player: Player, step: MacroStep): void {
  const { time, does, settings } = player;
  const { filter } = channel.voice;
  const { target } = step;
  const value = sourceValue(channel, player, step);
  if (target === 'reset') {
    for (const { voice } of player.channels) {
      voice.filter.cutoff = OPEN_CUTOFF;
      voice.filter.resonance = 0;
    }
    return;
  }
  if (value >= MIDI_VALUES) return;
  const ticksLeft = channel.cell.effect === 'smoothMacro' ? time.totalTicks - time.tick : 1;
  if (target !== 'mode') filter[target] += Math.round((value - filter[target]) / ticksLeft);
  else if (value >> 4 <= HIGH_PASS) filter.isHighPass = value >> 4 === HIGH_PASS;
  // Opening the filter fully takes it away only beside a note.
  if (!filter.tune(does, settings.sampleRate) && channel.hasNewNote) filter.isActive = false;
}

function sourceValue(channel: Channel, { time: { globalVolume } }: Player, { source, constant }: MacroStep): number {
  const { voice } = channel;
  switch (source) {
    case 'z':
      return channel.cell.param;
    case 'n':
      return Math.max(channel.lastKey - 1, 0);
    case 'v':
    case 'u': {
      const volume = source === 'v' ? channel.volume : voice.finalVolume / VOLUME_STEPS;
      const share = (globalVolume * channel.level * channel.sampleLevel) / (FULL * FULL_LEVEL * FULL_LEVEL);
      return clamp((volume * share) >> 1, 1, MIDI_VALUES - 1);
    }
    case 'x':
    case 'y':
      return Math.min((source === 'x' ? channel.pan : voice.finalPan) >> 1, MIDI_VALUES - 1);
    case 'o':
      return channel.offset;
    case 'h':
      return voice.channel;
    case 'm':
      return voice.head.isReversed ? 1 : 0;
    default:
      return constant;
  }
}
