// The effects that vary what is heard from tick to tick without changing the channel's own volume, pan and pitch.
import { CENTER, FULL, FULL_LEVEL, MIDDLE_C } from '../../../formats/song.js';
import { clamp } from '../clamp.js';
import type { Channel } from './channel.js';
import { CYCLE, coarseWave, fineWave, type Oscillator } from './oscillator.js';
import type { Player } from './player.js';
import { SEMITONE_STEPS } from './tuning.js';

const LOWEST_AMIGA_NOTE = MIDDLE_C - 12;
const HIGHEST_AMIGA_NOTE = MIDDLE_C + 23;
const HIGHEST_AMIGA_PITCH = -113 * 4;
const LOWEST_AMIGA_PITCH = -856 * 4;
const HIGHEST_XM_ARPEGGIO = 109;
/** FastTracker's table of arpeggio steps has this many entries; it reads past them at slower speeds. */
const XM_ARPEGGIO_TABLE = 16;
/** So low that the sample stands still. */
const STALLED_PITCH = -(2 ** 29);
/** Vibrato and tremolo speeds count in 64ths of a cycle. */
const SPEED_SCALE = CYCLE / 64;

/** Hands this tick's volume, pan and pitch to the channel's voice. */
export function modulate(channel: Channel, player: Player): void {
  const { voice } = channel;
  voice.volume = channel.isTremorMuting ? 0 : channel.volume;
  if (channel.tremolo.isOn) applyTremolo(channel, player);
  voice.level = channel.level * clamp(channel.sampleLevel + channel.randomLevel, 0, FULL_LEVEL);

  if (channel.panbrello.isOn) advancePanbrello(channel, player);
  const sway = ((channel.panbrelloWave * channel.panbrello.depth + 2) / 8) | 0;
  voice.pan =
    channel.isSurround && player.does.centersSurround ? CENTER : clamp(channel.pan + channel.randomPan + sway, 0, FULL);
  voice.isSurround = channel.isSurround;

  limitPitch(channel, player);
  voice.pitch = channel.pitch;
  voice.rate = channel.rate;
  voice.bend = 0;
  if (channel.hasGlissando && channel.isGliding) applyGlissando(channel, player);
  if (channel.cell.effect === 'arpeggio') applyArpeggio(channel, player);
  if (player.does.amigaLimits && voice.pitch !== STALLED_PITCH) applyAmigaLimits(channel, player);
  if (channel.vibrato.isOn) applyVibrato(channel, player);
}

function waveOf({ waveform, phase }: Oscillator, { does, random }: Player): number {
  return does.fineWaveforms ? fineWave(waveform, phase, random) : coarseWave(waveform, phase, random);
}

function applyTremolo({ tremolo, vibrato, voice, volume, isTremorMuting }: Channel, player: Player): void {
  const { does, time, rules } = player;
  if (time.isFirstTick && does.restsOnFirstTick) return;
  let wave = waveOf(tremolo, player);
  if (does.tremoloRampBug && tremolo.waveform === 'rampDown') {
    const ahead = vibrato.isOn && !time.isFirstTick ? vibrato.speed * SPEED_SCALE : 0;
    const ramp = (tremolo.phase & 127) ^ ((vibrato.phase + ahead) % CYCLE < CYCLE / 2 ? 0 : 127);
    wave = tremolo.phase < CYCLE / 2 ? ramp : -ramp;
  }
  if (!isTremorMuting && (volume > 0 || does.fineWaveforms))
    voice.volume = clamp(volume + (((wave * tremolo.depth * rules.tremoloScale) / 64) | 0), 0, FULL);
  if (!time.isFirstTick || does.oscillatesOnFirstTick) tremolo.advance(SPEED_SCALE);
}

function advancePanbrello(channel: Channel, player: Player): void {
  const { panbrello } = channel;
  if (!player.does.fineWaveforms) {
    channel.panbrelloWave = coarseWave(panbrello.waveform, (panbrello.phase + 16) % CYCLE, player.random);
    panbrello.advance(1);
  } else if (panbrello.waveform === 'random') {
    // Here the speed is how many ticks each value is held.
    if (panbrello.phase >= panbrello.speed) panbrello.phase = 0;
    if (panbrello.phase++ === 0) channel.heldRandomWave = player.random.next();
    channel.panbrelloWave = channel.heldRandomWave;
  } else {
    channel.panbrelloWave = waveOf(panbrello, player);
    panbrello.advance(1);
  }
}

function limitPitch(channel: Channel, { rules }: Player): void {
  if (rules.minPeriod && !rules.does.slidesPastTop) channel.pitch = Math.min(channel.pitch, -rules.minPeriod);
  if (rules.maxPeriod) channel.pitch = Math.max(channel.pitch, -rules.maxPeriod);
}

function currentNote(channel: Channel, { does }: Player): number {
  return channel.noteAt(channel.voice.pitch, channel.finetune + (does.roundsToNearestNote ? 64 : 0));
}

function applyGlissando(channel: Channel, player: Player): void {
  if (player.does.restsOnFirstTick && (player.time.isFirstTick || !channel.cell.isPorta)) return;
  channel.voice.pitch = channel.pitchOf(currentNote(channel, player));
}

function applyArpeggio(channel: Channel, player: Player): void {
  const { rules, does, time } = player;
  const { voice, cell } = channel;
  const phase =
    rules.arpeggio === 'countDown'
      ? countedDownPhase(player)
      : (rules.arpeggio === 'relative' ? time.tick % time.rowTicks : time.tick) % 3;
  const semitones = phase === 0 ? 0 : phase === 1 ? cell.param >> 4 : cell.param & 15;
  if (rules.arpeggio === 'relative') {
    voice.bend = semitones * SEMITONE_STEPS;
  } else if (rules.arpeggio === 'countDown') {
    if (phase === 0) return;
    const note = currentNote(channel, player) + semitones;
    voice.pitch = channel.pitchOf(note);
    if (note >= HIGHEST_XM_ARPEGGIO) voice.pitch = Math.min(voice.pitch, channel.pitchOf(HIGHEST_XM_ARPEGGIO, 0));
  } else {
    const note = (rules.arpeggio === 'fromPitch' ? currentNote(channel, player) : channel.note) + semitones;
    if (note === channel.note && !does.portaAfterArpeggio) return;
    const excess = does.arpeggioWraps ? note - HIGHEST_AMIGA_NOTE : 0;
    voice.pitch =
      excess === 1 ? STALLED_PITCH : channel.pitchOf(excess > 1 ? LOWEST_AMIGA_NOTE + excess - 2 : note || 1);
    if (does.portaAfterArpeggio) channel.arpeggioNote = note;
  }
}

function countedDownPhase({ time }: Player): number {
  const ticksLeft = time.speed - (time.tick % time.speed);
  if (time.isFirstTick || ticksLeft === XM_ARPEGGIO_TABLE) return 0;
  return ticksLeft > XM_ARPEGGIO_TABLE ? 2 : ticksLeft % 3;
}

/** On the Amiga itself the limits move with the finetune. */
function applyAmigaLimits(channel: Channel, { rules }: Player): void {
  const isPaula = rules.tuning === 'paula';
  const lowest = isPaula ? channel.pitchOf(LOWEST_AMIGA_NOTE) : LOWEST_AMIGA_PITCH;
  const highest = Math.min(isPaula ? channel.pitchOf(HIGHEST_AMIGA_NOTE) : 0, HIGHEST_AMIGA_PITCH);
  if (channel.pitch > 0) return;
  channel.voice.pitch = clamp(channel.voice.pitch, lowest, highest);
  channel.pitch = clamp(channel.pitch, lowest, highest);
}

function applyVibrato(channel: Channel, player: Player): void {
  const { vibrato, cell } = channel;
  const isDoubled =
    cell.column === 'vibrato' &&
    (cell.effect === 'vibrato' || cell.effect === 'vibratoVolume' || cell.effect === 'fineVibrato');
  if (isDoubled && player.does.doubleVibratoHurries) {
    if (!player.time.isFirstTick) vibrato.advance(SPEED_SCALE);
  } else if (isDoubled) {
    vibrato.start(cell.columnParam, 4);
    stepVibrato(channel, player);
  }
  stepVibrato(channel, player);
}

function stepVibrato({ vibrato, voice, cell, tuning }: Channel, player: Player): void {
  const { does, time, rules } = player;
  if (time.isFirstTick && does.restsOnFirstTick) return;
  const moves = !time.isFirstTick || does.oscillatesOnFirstTick;
  if (moves && does.fineWaveforms) vibrato.advance(SPEED_SCALE);
  const isFlipped = vibrato.waveform === 'rampDown' && does.flipsVibratoRamp;
  const divisor = does.sharedVibratoDepth && cell.effect === 'fineVibrato' ? 512 : 128;
  const amount = ((waveOf(vibrato, player) * vibrato.depth * rules.vibratoScale) / divisor) | 0;
  if (amount) voice.pitch = tuning.slide(voice.pitch, isFlipped ? -amount : amount) || voice.pitch;
  if (moves && !does.fineWaveforms) vibrato.advance(SPEED_SCALE);
}
