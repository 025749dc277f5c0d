// Draws the pictures and the model of the games that `rezkit init --template` makes.
import { mkdirSync, writeFileSync } from 'node:fs';
import { Canvas } from './paint.js';

const WEB = 'template/web/assets';
const TILE = 16;
const [WIDTH, HEIGHT] = [320, 176];
const INK = { '#': 0x2b1d3f, o: 0xff9548, d: 0xd9603b, w: 0xfff4e0, y: 0xffd954, g: 0xe39b2d };
const [GRASS, LEAF, SOIL, PEBBLE] = [0x6fe08f, 0x2fa57a, 0x5c3d5e, 0x7a5270];

const FOX = [
  '........#...#...',
  '.......#o#.#o#..',
  '.......#oo#oo#..',
  '##.....#oooooo#.',
  '#w#....#oo#oo#o#',
  '#ww#...#oooowww#',
  '#ooo####doowww#.',
  '.#oooooooddw##..',
  '..#dooooooww#...',
  '...#doooooow#...',
];
const LEGS = [
  ['...#dd####dd#...', '...#d#....#d#...', '...##......##...'],
  ['..#dd######dd#..', '.#d##......##d#.', '.##..........##.'],
  ['...#dd####dd#...', '....#d#..#d#....', '.....##..##.....'],
  ['....#dd##dd#....', '.....#dddd#.....', '......####......'],
];
for (const [step, legs] of LEGS.entries())
  new Canvas(TILE, TILE).stamp(0, 3 - (step & 1), [...FOX, ...legs], INK).save(`${WEB}/sprites/fox${step + 1}.png`);

for (const [step, radius] of [5, 3.8, 1.6, 3.8].entries()) {
  const coin = new Canvas(12, 12);
  for (let y = 0; y < 12; y++) {
    for (let x = 0; x < 12; x++) {
      const distance = Math.hypot((x - 5.5) / radius, (y - 5.5) / 5.2);
      if (distance < 1) coin.fill(x, y, 1, 1, distance > 0.72 ? INK.g : x + y < 10 ? INK.w : INK.y);
    }
  }
  coin.save(`${WEB}/sprites/coin${step + 1}.png`);
}

/** Grass, soil, a ledge, and flowers. */
const tiles = new Canvas(4 * TILE, TILE).fill(0, 0, 2 * TILE, TILE, SOIL).fill(2 * TILE + 1, 0, TILE - 2, 9, SOIL);
tiles.fill(2 * TILE, 0, TILE, 7, SOIL);
for (const [x, y] of [
  [3, 9],
  [11, 12],
  [19, 3],
  [27, 7],
  [21, 12],
])
  tiles.fill(x, y, 3, 2, PEBBLE);
for (const left of [0, 2 * TILE]) {
  for (let x = 0; x < TILE; x++)
    tiles.fill(left + x, 0, 1, 4 + [0, 1, 1, 0][x & 3], LEAF).fill(left + x, 0, 1, 2, GRASS);
}
const FLOWERS = ['..p........', '.pwp....y..', '..p....ywy.', '..s.....y..', 's.s..s..s..', '.ss..s.ss.s'];
tiles
  .stamp(3 * TILE + 2, TILE - FLOWERS.length, FLOWERS, { ...INK, p: 0xff5277, s: LEAF })
  .save(`${WEB}/maps/tiles.png`);

const sky = new Canvas(WIDTH, HEIGHT).fill(0, 0, WIDTH, HEIGHT, 0x241c54);
for (let band = 1; band < 16; band++)
  sky.fill(0, 9 * band, WIDTH, HEIGHT - 9 * band, band < 8 ? 0x8a3f8f : 0xff9d6e, 0.03 * band);
for (let star = 1; star < 40; star++)
  sky.fill((star * star * 37) % WIDTH, (star * 23) % 70, 1, 1, INK.w, 0.3 + (star % 3) / 4);
for (let y = -20; y <= 20; y++) {
  const half = Math.round(Math.sqrt(420 - y * y));
  sky.fill(236 - half, 104 + y, 2 * half, 1, 0xffe9a8);
}
for (const [base, height, period, color] of [
  [116, 11, 31, 0x9a4f8c],
  [134, 8, 21, 0x5b3677],
]) {
  for (let x = 0; x < WIDTH; x++) {
    const top = Math.round(base + height * Math.sin(x / period + base) + 3 * Math.sin(x / 9));
    sky.fill(x, top, 1, HEIGHT - top, color);
  }
}
sky.save(`${WEB}/maps/sky.png`);

// A block of grass for three.js, as glTF with its buffer and its texture in files of their own.
const MODELS = 'template/three/assets/models';
const block = new Canvas(2 * TILE, TILE).fill(0, 0, TILE, TILE, SOIL).fill(TILE, 0, TILE, TILE, GRASS);
for (let x = 0; x < TILE; x++) block.fill(x, 0, 1, 4 + [0, 1, 1, 0][x & 3], LEAF).fill(x, 0, 1, 2, GRASS);
for (const [x, y] of [
  [3, 8],
  [11, 11],
  [6, 13],
])
  block.fill(x, y, 3, 2, PEBBLE).fill(TILE + y, x, 1, 2, LEAF, 0.5);
block.save(`${MODELS}/block.png`);

const CORNERS = [
  [0, 0],
  [0, 1],
  [1, 1],
  [1, 0],
];
/** Each face's corner from its place in the texture: four sides, and the top. */
const FACES = [
  (u, v) => [u, -v, 1],
  (u, v) => [1, -v, 1 - u],
  (u, v) => [1 - u, -v, 0],
  (u, v) => [0, -v, u],
  (u, v) => [u, 0, v],
];
const positions = FACES.flatMap((face) =>
  CORNERS.flatMap(([u, v]) => face(u, v).map((at, axis) => (axis === 1 ? at : at - 0.5))),
);
const places = FACES.flatMap((_, face) => CORNERS.flatMap(([u, v]) => [(0.02 + 0.96 * u + (face >> 2)) / 2, v]));
const indices = FACES.flatMap((_, face) => [0, 1, 2, 0, 2, 3].map((corner) => 4 * face + corner));
const parts = [Float32Array.from(positions), Float32Array.from(places), Uint16Array.from(indices)].map(({ buffer }) =>
  Buffer.from(buffer),
);
const [FLOAT, UNSIGNED_SHORT, NEAREST, CLAMP] = [5126, 5123, 9728, 33071];
const gltf = {
  asset: { version: '2.0' },
  scene: 0,
  scenes: [{ nodes: [0] }],
  nodes: [{ mesh: 0 }],
  meshes: [{ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, indices: 2, material: 0 }] }],
  materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 }, metallicFactor: 0 } }],
  textures: [{ source: 0, sampler: 0 }],
  samplers: [{ magFilter: NEAREST, minFilter: NEAREST, wrapS: CLAMP, wrapT: CLAMP }],
  images: [{ uri: 'block.png' }],
  accessors: [
    { bufferView: 0, componentType: FLOAT, count: 20, type: 'VEC3', min: [-0.5, -1, -0.5], max: [0.5, 0, 0.5] },
    { bufferView: 1, componentType: FLOAT, count: 20, type: 'VEC2' },
    { bufferView: 2, componentType: UNSIGNED_SHORT, count: indices.length, type: 'SCALAR' },
  ],
  bufferViews: parts.map(({ length }, at) => ({
    buffer: 0,
    byteOffset: Buffer.concat(parts.slice(0, at)).length,
    byteLength: length,
  })),
  buffers: [{ uri: 'block.bin', byteLength: Buffer.concat(parts).length }],
};
const folder = new URL(`../../${MODELS}/`, import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(new URL('block.bin', folder), Buffer.concat(parts));
writeFileSync(new URL('block.gltf', folder), `${JSON.stringify(gltf, null, 2)}\n`);
