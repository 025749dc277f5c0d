// A few tools for drawing the samples' pictures. Colours are 0xRRGGBB.
import { mkdirSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';

export class Canvas {
  constructor(width, height) {
    this.png = new PNG({ width, height });
  }

  /** Lays a colour over a rectangle. */
  fill(x, y, width, height, color, opacity = 1) {
    const { data, width: pitch } = this.png;
    for (let row = y; row < y + height; row++) {
      for (let at = 4 * (row * pitch + x); at < 4 * (row * pitch + x + width); at += 4) {
        const showing = (data[at + 3] / 255) * (1 - opacity);
        for (const [channel, level] of [color >> 16, (color >> 8) & 0xff, color & 0xff].entries())
          data[at + channel] = Math.round((level * opacity + data[at + channel] * showing) / (opacity + showing));
        data[at + 3] = Math.round(255 * (opacity + showing));
      }
    }
    return this;
  }

  /** Draws rows of letters, each a key of `colors`. Any other letter is a gap. */
  stamp(x, y, rows, colors) {
    for (const [down, row] of rows.entries())
      for (const [across, letter] of [...row].entries())
        if (letter in colors) this.fill(x + across, y + down, 1, 1, colors[letter]);
    return this;
  }

  /** `path` counts from the project's root. */
  save(path) {
    const file = new URL(`../../${path}`, import.meta.url);
    mkdirSync(new URL('.', file), { recursive: true });
    writeFileSync(file, PNG.sync.write(this.png));
  }
}
