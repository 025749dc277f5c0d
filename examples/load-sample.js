// Loads the sample archive back through the runtime, as a game would. `npm start` runs this after building it.
import { fileSource } from 'rezkit/node';
import { Font4Bit, MemoryManagerHandle, RezFile, Sequencer, Sound } from 'rezkit/runtime';

const memory = new MemoryManagerHandle({ size: 128 << 10, overflow: false });
const rez = await RezFile.open(fileSource(new URL('../rezfiles/game.rez', import.meta.url)), { memory });

console.log(`\nLoading ${rez.entries.length} resources through an arena of ${memory.size >> 10} KiB:`);
for (const { name, type } of rez.entries) {
  const bytes = await rez.load(name);
  console.log(`  ${name.padEnd(24)} ${type.padEnd(6)} ${String(bytes.length).padStart(6)} bytes`);
  rez.release(name);
}

const sequencer = new Sequencer({ sampleRate: 44_100 });
await sequencer.playRez(rez, 'music/theme.mod');
const frames = sequencer.render(new Int16Array(2 * 44_100));
console.log(`\nThe tune lasts ${sequencer.duration.toFixed(1)} s; its first ${frames} frames are mixed.`);
sequencer.stop();

const sound = await Sound.open(rez, 'sounds/win.wav');
console.log(`The fanfare decodes to ${sound.decode()[0].length} samples at ${sound.rate} Hz.\n`);
sound.shutdown();

const font = await Font4Bit.open(rez, 'fonts/menu.png');
const [width, height] = [font.getPixelWidth('rezkit'), font.height];
const pixels = new Uint8ClampedArray(width * height * 4);
font.target = { data: pixels, width, height };
font.drawStringAtXY(0, 0, 'rezkit');
font.shutdown();

// Two rows of pixels to a row of text.
const isLit = (x, y) => Number(pixels[(y * width + x) * 4] > 127);
for (let y = 0; y < height; y += 2) {
  console.log(Array.from({ length: width }, (_, x) => ' ▀▄█'[isLit(x, y) + 2 * isLit(x, y + 1)]).join(''));
}
rez.close();
