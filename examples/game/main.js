// How a game uses rezkit: open the archive, load from it, follow its changes, and keep time.
import { Font3Bit, Font4Bit, hotReload, MemoryManagerHandle, RezFile, Tick } from 'rezkit/runtime';
import { ArenaView } from './arena-view.js';
import { Audio, SONG } from './audio.js';
import { Controls, robot } from './controls.js';
import { draw } from './draw.js';
import { Levels } from './levels.js';
import { Screen } from './screen.js';
import { ATLAS, loadSprites } from './sprites.js';
import { World } from './world.js';

/** To use `rezkit watch --serve` in place of the Vite plugin, set VITE_ARCHIVE to the URL that it prints. */
const ARCHIVE = import.meta.env.VITE_ARCHIVE ?? 'rezfiles/game.rez';
/** Too small for everything at once, on purpose. */
const ARENA_SIZE = 52 * 1024;
const FONTS = { menu: [Font4Bit, 'fonts/menu.png'], tiny: [Font3Bit, 'fonts/tiny.png'] };
/** After a longer stall, as in a hidden tab, the game goes on from where it was. */
const MAX_STEPS_PER_FRAME = 4;
const GAME_OVER_TICKS = 3 * Tick.ticksPerSecond;

const rez = await RezFile.open(ARCHIVE, { memory: new MemoryManagerHandle({ size: ARENA_SIZE }) });
const canvas = document.querySelector('canvas');
const screen = new Screen(canvas);
const controls = new Controls(canvas);
const arenaView = new ArenaView(rez);
const audio = new Audio(rez);
const levels = new Levels(rez);
let world;

/** A font holds its resource by handle, so the arena may move it but not purge it. */
async function openFont(role) {
  const [Font, name] = FONTS[role];
  const font = await Font.open(rez, name);
  // After a hot reload the old font goes on drawing from the old data, up to here.
  screen.fonts[role]?.shutdown();
  screen.fonts[role] = font;
}

/** Sounds need nothing here: they are loaded whenever they play, and a load gives the newest version. */
async function onChange({ changed }) {
  const names = changed.map(({ name }) => name);
  for (const [role, [, name]] of Object.entries(FONTS)) if (names.includes(name)) await openFont(role);
  const touches = (name) => [name, ...rez.entry(name).references].some((each) => names.includes(each));
  if (touches(ATLAS)) screen.sprites = await loadSprites(rez);
  if (world && touches(levels.name)) world.enter(await levels.load(world.levelNumber));
  if (names.includes(SONG)) await audio.startSong();
}

/** Runs one game until it is over, or until `isCutShort()`. */
async function play({ isDemo, isCutShort = () => false }) {
  world = new World(isDemo, await levels.load(1), (sound, pitch) => audio.play(sound, pitch));
  Tick.readAndMark();
  while (!world.isOver && !isCutShort()) {
    const ticks = await Tick.wait();
    for (let step = Math.min(ticks, MAX_STEPS_PER_FRAME); step > 0; step--)
      world.step(isDemo ? robot(world) : controls.read(world.paddle));
    if (world.wantsNextLevel) world.enter(await levels.load(++world.levelNumber));
    draw(screen, world);
    arenaView.update();
  }
}

// Before the first load, which a build might overtake.
hotReload(rez, ARCHIVE, onChange);
// Cached now, so that it starts without a wait.
await rez.preload(SONG);
await Promise.all(Object.keys(FONTS).map(openFont));
screen.sprites = await loadSprites(rez);

for (;;) {
  let hasInput = false;
  Tick.waitEvent().then(() => {
    hasInput = true;
  });
  while (!hasInput) await play({ isDemo: true, isCutShort: () => hasInput });
  audio.startSong();
  await play({ isDemo: false });
  await Tick.wait(GAME_OVER_TICKS);
}
