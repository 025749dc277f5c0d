import { type Envelope, UNSET } from '../../../formats/song.js';

/** Envelope values are read with this many steps between two whole ones. */
export const ENVELOPE_STEPS = 8;

/** How far a note has got in one of its envelopes. */
export class EnvelopeCursor {
  /** The tick to read next. Effects can stop it from moving without switching the envelope off. */
  next = 0;
  isMoving = false;
  /** The tick to read now, or UNSET before the first. */
  current = UNSET;
  /** Whether the last step left it where it was. */
  isResting = false;

  restart(): void {
    this.next = 0;
    this.current = UNSET;
  }

  copy(other: EnvelopeCursor): void {
    this.next = other.next;
    this.isMoving = other.isMoving;
    this.current = other.current;
  }

  /** The value for this tick in ENVELOPE_STEPS, or UNSET if the envelope does not apply. */
  read({ enabled, points }: Envelope): number {
    const tick = this.current;
    if (tick === UNSET || points.length === 0 || !(enabled || this.isMoving)) return UNSET;
    let index = 0;
    while (index < points.length - 1 && points[index].tick < tick) index++;
    const to = points[index];
    if (tick >= to.tick || index === 0) return to.value * ENVELOPE_STEPS;
    const from = points[index - 1];
    const value = from.value + ((to.value - from.value) * (tick - from.tick)) / (to.tick - from.tick);
    return Math.round(value * ENVELOPE_STEPS);
  }

  /** Impulse Tracker's step, which wraps as it reads. Tells whether the envelope has run out. */
  stepThenRead(envelope: Envelope, isReleased: boolean): boolean {
    this.isResting = true;
    if (!this.isMoving || envelope.points.length === 0) return false;
    const last = lastTick(envelope);
    let hasEnded = false;
    let tick = this.next;
    if (envelope.sustainStart !== UNSET && !isReleased) {
      if (tick > envelope.sustainEnd) tick = envelope.sustainStart;
    } else if (envelope.loopStart !== UNSET) {
      if (tick > envelope.loopEnd) tick = envelope.loopStart;
    } else if (tick > last) {
      tick = last;
      hasEnded = true;
    }
    this.isResting = this.next === tick + 1;
    this.current = tick;
    this.next = tick + 1;
    return hasEnded;
  }

  /** FastTracker's step, which wraps ahead of the next read, and only on the very tick that ends a loop. */
  readThenStep(envelope: Envelope, isReleased: boolean): boolean {
    this.current = this.next;
    this.isResting = true;
    if (!this.isMoving || envelope.points.length === 0) return false;
    const { loopStart, loopEnd, sustainStart, sustainEnd } = envelope;
    const hasSustain = sustainStart !== UNSET;
    const leavesLoop = isReleased && hasSustain && sustainEnd === loopEnd + 1;
    this.next++;
    if (loopStart !== UNSET && this.next === loopEnd + 1 && !leavesLoop) this.next = loopStart;
    const isHeld = hasSustain && !isReleased;
    if (isHeld && this.next === sustainEnd + 1) this.next = sustainStart;
    const hasEnded = !isHeld && this.next > lastTick(envelope);
    if (hasEnded) this.next = lastTick(envelope);
    this.isResting = this.next === this.current;
    return hasEnded;
  }
}

function lastTick({ points }: Envelope): number {
  return points[points.length - 1].tick;
}
