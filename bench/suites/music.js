import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { importModule, Sequencer } from '../../dist/runtime/index.js';
import { debianPackage } from '../../scripts/corpus.js';
import { bytes, exec, ms, ROOT, race, shippedSize } from '../support/measure.js';
import { CLI, Workspace } from '../support/workspace.js';

export const title = 'Music';
export const method = `\`rezkit render\` plays a song from a deflated archive, and openmpt123 the original file, once through into a
44.1 kHz 16-bit WAV file with linear interpolation. Both are timed as whole processes, in turns; figures are medians
of 7 runs. The first four songs are the longest of each format in six Debian games, whose 62 songs are also the set
for the sizes of packages; the next two are longer ones from other games. "Mixing alone" is a warm Sequencer filling
128 frames at a time, as the worklet does. Code sizes are minified and gzipped.`;

const GAMES = ['circuslinux-data', 'freedroid-data', 'gl-117-data', 'pingus-data', 'rafkill-data', 'tecnoballz-data'];
const SONGS = [
  ['tecnoballz-data', 'usr/share/games/tecnoballz/musics/in-game-music-1_reg.mod'],
  ['gl-117-data', 'usr/share/games/gl-117/music/stars.s3m'],
  ['rafkill-data', 'usr/share/games/rafkill/music/song5.xm'],
  ['pingus-data', 'usr/share/games/pingus/data/music/rough_journey.it'],
  ['vectoroids', 'usr/share/games/vectoroids/music/decision.s3m'],
  ['tomatoes-data', 'usr/share/tomatoes/music/IHaveNoTomatoes.it'],
].map(([game, path]) => ({ name: basename(path), path: () => join(debianPackage(game), path) }));
const OPENMPT =
  '--quiet --batch --samplerate 44100 --channels 2 --no-float --dither 0 --filter 2 --subsong 0 --repeat 0';
const MOST_TIME = 1.25;
const MOST_BYTES = 20_000;

function load(path) {
  const sequencer = new Sequencer({ importers: [importModule] });
  sequencer.play(readFileSync(path));
  return sequencer;
}

async function* rendering() {
  const work = new Workspace();
  try {
    for (const { name, path } of SONGS) cpSync(path(), work.path(name));
    const assets = SONGS.map(({ name }) => ({ src: name, use: 'song' }));
    writeFileSync(work.path('pipeline.yaml'), JSON.stringify({ archives: [{ output: 'game.rez', assets }] }));
    work.build();
    const prepare = () => work.remove('out.wav');
    for (const { name, path } of SONGS) {
      const { ours, peer } = await race(
        {
          ours: { prepare, run: () => work.node(CLI, 'render', 'game.rez', name, '-o', 'out.wav') },
          peer: {
            prepare,
            run: () => exec('openmpt123', [...OPENMPT.split(' '), '-o', 'out.wav', name], { cwd: work.folder }),
          },
        },
        { runs: 7 },
      );
      yield {
        name: `Render ${name} (${Math.round(load(path()).duration)} s)`,
        ours: `${ms(ours)} (${(ours / peer).toFixed(2)}x)`,
        peer: `openmpt123: ${ms(peer)}`,
        target: `at most ${MOST_TIME}x`,
        met: ours <= MOST_TIME * peer,
      };
    }
  } finally {
    work.remove('.');
  }
}

async function* mixing() {
  const [left, right] = [new Float32Array(128), new Float32Array(128)];
  for (const { name, path } of SONGS.slice(0, 4)) {
    const sequencer = load(path());
    const run = () => {
      sequencer.play();
      while (sequencer.render(left, right));
    };
    const { ours } = await race({ ours: run }, { runs: 3 });
    yield { name: `Mixing alone, ${name}`, ours: `${Math.round((1000 * sequencer.duration) / ours)}x real time` };
  }
}

async function* sizes() {
  const programs = {
    'Sequencer without importers': "export { Sequencer } from './dist/runtime/index.js';",
    'The worklet': readFileSync(join(ROOT, 'dist/runtime/song/worklet.js'), 'utf8'),
  };
  for (const [name, source] of Object.entries(programs)) {
    const size = await shippedSize(source);
    yield { name, ours: bytes(size), target: `at most ${bytes(MOST_BYTES)}`, met: size <= MOST_BYTES };
  }
  yield {
    name: "playSong, on the page's side",
    ours: bytes(await shippedSize("export { playSong } from './dist/runtime/index.js';")),
  };
  yield {
    name: 'Sequencer with all four importers',
    ours: bytes(await shippedSize("export { Sequencer, importModule } from './dist/runtime/index.js';")),
  };

  const files = GAMES.map(debianPackage).flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => /\.(mod|s3m|xm|it)$/.test(name))
      .map((name) => readFileSync(join(folder, name))),
  );
  const [ours, peer] = [files.map((file) => importModule(file)), files].map((songs) =>
    songs.reduce((sum, song) => sum + deflateSync(song).length, 0),
  );
  yield {
    name: `${files.length} songs, deflated`,
    ours: bytes(ours),
    peer: `the originals: ${bytes(peer)}`,
    target: 'smaller',
    met: ours < peer,
  };
}

export default async function* () {
  yield* rendering();
  yield* mixing();
  yield* sizes();
}
