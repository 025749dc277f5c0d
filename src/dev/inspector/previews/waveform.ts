import { contextOf, h } from '../dom.js';

const [WIDTH, HEIGHT] = [960, 360];
const BAR_PITCH = 6;
const BAR_WIDTH = 4;

/** Draws each channel's peaks in a lane of its own. */
export function waveform(channels: Float32Array[], color: string): HTMLCanvasElement {
  const canvas = h('canvas', { className: 'wave', width: WIDTH, height: HEIGHT, role: 'img', ariaLabel: 'Waveform' });
  const context = contextOf(canvas);
  context.fillStyle = color;
  const reach = HEIGHT / channels.length / 2;
  for (const [lane, samples] of channels.entries()) {
    const sampleAt = (x: number): number => Math.floor((x * samples.length) / WIDTH);
    for (let x = 0; x < WIDTH; x += BAR_PITCH) {
      let [low, high] = [0, 0];
      for (const sample of samples.subarray(sampleAt(x), sampleAt(x + BAR_PITCH) + 1)) {
        low = Math.max(-1, Math.min(low, sample));
        high = Math.min(1, Math.max(high, sample));
      }
      context.fillRect(x, (2 * lane + 1 - high) * reach - 1, BAR_WIDTH, (high - low) * reach + 2);
    }
  }
  return canvas;
}
