/** How loud a sound is on each side, and where that is heading. */
export class Gain {
  left = 0;
  right = 0;
  targetLeft = 0;
  targetRight = 0;
  /** Frames until the target is reached. */
  rampFrames = 0;

  get isSilent(): boolean {
    return this.left === 0 && this.right === 0 && this.rampFrames === 0;
  }

  advance(frames: number): void {
    if (frames < this.rampFrames) {
      const share = frames / this.rampFrames;
      this.left += (this.targetLeft - this.left) * share;
      this.right += (this.targetRight - this.right) * share;
      this.rampFrames -= frames;
    } else {
      this.left = this.targetLeft;
      this.right = this.targetRight;
      this.rampFrames = 0;
    }
  }

  silence(): void {
    this.left = this.right = this.targetLeft = this.targetRight = this.rampFrames = 0;
  }
}
