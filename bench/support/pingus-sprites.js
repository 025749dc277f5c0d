import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PNG } from 'pngjs';
import { pingus } from '../../scripts/corpus.js';

/** Copies the 953 PNG files under Pingus's `images`. */
export function copyPictures(target) {
  const filter = (path) => statSync(path).isDirectory() || path.endsWith('.png');
  cpSync(join(pingus(), 'images'), target, { recursive: true, filter });
}

/** Cuts the player's sheets into 414 files, by the grids in their `.sprite` files. */
export function cutPlayerFrames(target) {
  const folder = join(pingus(), 'images/pingus/player0');
  for (const name of readdirSync(folder, { recursive: true }).filter((each) => each.endsWith('.sprite'))) {
    const fields = readFileSync(join(folder, name), 'utf8').matchAll(/\((\w+)\s+([^()]+)\)/g);
    const {
      image,
      array = '1 1',
      position = '0 0',
      size,
    } = Object.fromEntries([...fields].map((field) => field.slice(1)));
    const path = JSON.parse(image);
    const file = path.startsWith('/') ? join(pingus(), path) : join(folder, dirname(name), path);
    if (!existsSync(file)) continue;
    const sheet = PNG.sync.read(readFileSync(file));
    const [[columns, rows], [left, top]] = [array, position].map(numbersIn);
    const [width, height] = size ? numbersIn(size) : [sheet.width / columns, sheet.height / rows].map(Math.floor);
    if (left + columns * width > sheet.width || top + rows * height > sheet.height) continue;
    mkdirSync(join(target, dirname(name)), { recursive: true });
    for (let cell = 0; cell < columns * rows; cell++) {
      const frame = new PNG({ width, height });
      PNG.bitblt(
        sheet,
        frame,
        left + (cell % columns) * width,
        top + Math.floor(cell / columns) * height,
        width,
        height,
      );
      writeFileSync(join(target, name.replace('.sprite', `_${`${cell}`.padStart(2, '0')}.png`)), PNG.sync.write(frame));
    }
  }
}

export function pngFilesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.png'))
    .sort();
}

/** Changes the colour of every visible pixel, and no pixel's alpha. Each `turn` gives other colours. */
export function repainted(file, turn) {
  const png = PNG.sync.read(file);
  for (let at = 0; at < png.data.length; at += 4) png.data[at] += turn;
  return PNG.sync.write(png);
}

function numbersIn(text) {
  return text.trim().split(/\s+/).map(Number);
}
