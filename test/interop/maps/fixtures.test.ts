import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, inflateSync } from 'node:zlib';
import { decompress } from 'fzstd';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { renderMap } from '../../../src/cli/render/map.js';
import { Project } from '../../support/project.js';
import { createRandom } from '../../support/random.js';
import { lacks, shared } from '../support.js';
import { randomMap } from './random-map.js';

const jsonAt = (path) => JSON.parse(readFileSync(path, 'utf8'));
const casesOf = (editor) => (lacks('shared') ? [{}] : jsonAt(shared('fixtures', editor, 'expected.json')));

/** Builds one map alone, and unpacks the archive into `out`. */
async function build(root, src, options = {}, project = new Project()) {
  project.write({
    'pipeline.yaml': JSON.stringify({
      archives: [{ output: 'game.rez', root, assets: [{ src, use: 'map', with: options }] }],
    }),
  });
  const { warnings } = await project.build();
  const rez = await project.open('game.rez');
  project.write(
    Object.fromEntries(
      rez.entries.map(({ name, type }) => [`out/${name}${type === 'map' ? '.json' : ''}`, rez.readSync(name)]),
    ),
  );
  const draw = async (name, layer, bytes = rez.readSync(name)) =>
    PNG.sync.read(await renderMap({ rez, entry: rez.entry(name), bytes }, { layer }));
  return { project, rez, warnings, draw };
}

function rasterize(project, map, hidden = []) {
  const args = ['--no-smoothing', ...hidden.flatMap((name) => ['--hide-layer', name]), map, 'tiled.png'];
  execFileSync('tmxrasterizer', args, {
    cwd: project.folder,
    env: { ...process.env, QT_QPA_PLATFORM: 'offscreen' },
    stdio: 'pipe',
  });
  return PNG.sync.read(project.bytes('tiled.png'));
}

/** The share of pixels that differ by more than 2 in a channel. */
function mismatch(ours, theirs) {
  expect([ours.width, ours.height]).toEqual([theirs.width, theirs.height]);
  let wrong = 0;
  for (let at = 0; at < ours.data.length; at += 4) {
    const isSeen = ours.data[at + 3] > 0 || theirs.data[at + 3] > 0;
    if (isSeen && [0, 1, 2, 3].some((channel) => Math.abs(ours.data[at + channel] - theirs.data[at + channel]) > 2))
      wrong++;
  }
  return wrong / (ours.width * ours.height);
}

function cellsOf({ data, chunks, width, compression }) {
  const decode = (text) => {
    const unpack = { zlib: inflateSync, gzip: gunzipSync, zstd: decompress }[compression] ?? ((bytes) => bytes);
    return typeof text === 'string'
      ? [...new Uint32Array(new Uint8Array(unpack(Buffer.from(text, 'base64'))).buffer)]
      : text;
  };
  return (chunks ?? [{ x: 0, y: 0, width, data }])
    .flatMap((part) =>
      decode(part.data).flatMap((gid, at) =>
        gid ? `${part.x + (at % part.width)} ${part.y + Math.floor(at / part.width)} ${gid}` : [],
      ),
    )
    .sort();
}

/** Without what only says how a file was saved. Pictures are compared by drawing them. */
function meaningOf(node) {
  if (Array.isArray(node)) return node.map(meaningOf);
  if (typeof node !== 'object') return node;
  const { version, tiledversion, compressionlevel, encoding, compression, data, chunks, image, properties, ...rest } =
    node;
  if (chunks) for (const bound of ['startx', 'starty', 'width', 'height']) delete rest[bound];
  // A collection's tile size is only that of its largest picture, and Tiled 1.8.2 knows no parts of pictures.
  if (node.firstgid && !image) for (const side of ['tilewidth', 'tileheight']) delete rest[side];
  return {
    ...Object.fromEntries(Object.entries(rest).map(([key, value]) => [key, meaningOf(value)])),
    ...(node.type === 'tilelayer' && { cells: cellsOf(node).join() }),
    ...(properties && { properties: Object.fromEntries(properties.map(({ name, ...typed }) => [name, typed])) }),
  };
}

function withoutParts(map) {
  const tilesets = map.tilesets.map((tileset) => ({
    ...tileset,
    tiles: tileset.tiles?.map(({ x, y, width, height, ...tile }) => tile),
  }));
  return Buffer.from(JSON.stringify({ ...map, tilesets }));
}

test.skipIf(lacks('tmxrasterizer'))('a part of a picture is drawn as Tiled draws that part cut out', async () => {
  const whole = new PNG({ width: 20, height: 20 });
  whole.data = whole.data.map((_, at) => (at % 4 === 3 ? 255 : at * 7));
  const part = new PNG({ width: 8, height: 8 });
  PNG.bitblt(whole, part, 3, 5, 8, 8, 0, 0);
  const mapOf = (tile) => `<map orientation="orthogonal" width="2" height="1" tilewidth="8" tileheight="8">
    <tileset firstgid="1" name="t" tilewidth="8" tileheight="8" tilecount="1" columns="0">${tile}</tileset>
    <layer name="l" width="2" height="1"><data encoding="csv">1,2147483649</data></layer></map>`;
  const project = new Project({
    'whole.png': PNG.sync.write(whole),
    'part.png': PNG.sync.write(part),
    'whole.tmx': mapOf('<tile id="0" x="3" y="5" width="8" height="8"><image source="whole.png"/></tile>'),
    'part.tmx': mapOf('<tile id="0"><image source="part.png"/></tile>'),
  });
  const { draw } = await build('.', 'whole.tmx', {}, project);
  expect(mismatch(await draw('whole.tmx'), rasterize(project, 'part.tmx'))).toBe(0);
});

describe.skipIf(lacks('shared', 'tmxrasterizer'))("Tiled's examples", () => {
  test.each(casesOf('tiled'))('$file', async ({ file, resolved, png, hidden, note }) => {
    const root = shared('fixtures/tiled');
    const { project, rez, draw } = await build(root, file);
    const drawn = await draw(file);
    // Tiled 1.8.2 drops what is newer than it, so ours may say more.
    if (resolved && !/(list|class)_property/.test(file))
      expect(meaningOf(await rez.json(file))).toMatchObject(meaningOf(jsonAt(join(root, resolved))));
    if (!png && note) expect(await rez.text(file)).toMatch(/"(oblique|capsule|list|class)"/);
    if (!png) return;
    const expected = PNG.sync.read(readFileSync(join(root, png)));
    const map = await rez.json(file);
    const hasParts = map.tilesets.some(({ tiles }) => tiles?.some((tile) => 'x' in tile));
    // Tiled 1.8.2 draws the whole picture for a tile that is a part of it, and reads repeats from XML alone.
    const comparable = hasParts ? await draw(file, undefined, withoutParts(map)) : drawn;
    const original = map.layers.some(({ repeatx }) => repeatx) ? resolved : file;
    expect(mismatch(comparable, expected)).toBeLessThanOrEqual(file.includes('60x60x30') ? 0.02 : 0);
    expect(
      mismatch(rasterize(project, `out/${file}.json`, hidden), rasterize(project, join(root, original), hidden)),
    ).toBe(0);
  });
});

test.skipIf(lacks('tmxrasterizer'))('random maps are drawn as Tiled draws them, extruded or not', async () => {
  const random = createRandom();
  for (let round = 0; round < 24; round++) {
    const { map, files } = randomMap(random);
    // Tiled 1.8.2 leaves out the tiles of an isometric map that lie left of pixel 0.
    if (map.orientation === 'isometric' && map.infinite) continue;
    const project = new Project({ ...files, 'map.json': JSON.stringify(map) });
    const { draw } = await build('.', 'map.json', { extrude: round % 3 }, project);
    const expected = rasterize(project, 'map.json');
    expect(
      [mismatch(await draw('map.json'), expected), mismatch(rasterize(project, 'out/map.json.json'), expected)],
      `round ${round}`,
    ).toEqual([0, 0]);
  }
});

describe.skipIf(lacks('shared', 'tmxrasterizer'))("LDtk's samples", () => {
  const root = shared('fixtures/ldtk');
  const projects = lacks('shared')
    ? ['']
    : readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.ldtk'));

  test.each(projects)('%s builds, and Tiled opens its first level', async (file) => {
    const { project, rez, draw } = await build(root, file);
    const [first] = rez.entry(file).references;
    expect((await rez.json(file)).maps.length).toBe(rez.entries.filter(({ type }) => type === 'map').length);
    const objectLayers = (await rez.json(first)).layers.flatMap(({ type, name }) =>
      type === 'objectgroup' ? name : [],
    );
    expect(mismatch(await draw(first), rasterize(project, `out/${first}.json`, objectLayers))).toBeLessThan(0.001);
  });

  test.each(casesOf('ldtk'))("$level's $layer is LDtk's own export", async ({ file, level, layer, png }) => {
    const { draw } = await build(root, file);
    expect(
      mismatch(
        await draw(file.replace('.ldtk', `/${level}.json`), layer),
        PNG.sync.read(readFileSync(join(root, png))),
      ),
    ).toBe(0);
  });
});
