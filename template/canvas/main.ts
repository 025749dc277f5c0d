import { Font4Bit, type RezFile } from 'rezkit/runtime';
import { openArchive } from './archive';
import { startAudio } from './audio';
import { type AnimationName, animations, type ResourceName } from './ids';
import { onPress } from './input';
import { HEIGHT, type TiledMap, tilesOf, WIDTH, World } from './world';

type Rectangle = { x: number; y: number; w: number; h: number };

interface Atlas {
  frames: Record<string, { frame: Rectangle; spriteSourceSize: Rectangle; sourceSize: { w: number; h: number } }>;
  animations: Record<AnimationName, string[]>;
  meta: { image: string };
}

interface Art {
  atlas: Atlas;
  map: TiledMap;
  font: Font4Bit;
  pictures: Record<string, ImageBitmap>;
}

const FRAME_MS = 100;
const canvas = Object.assign(document.createElement('canvas'), { width: WIDTH, height: HEIGHT });
const context = canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;

async function loadArt(rez: RezFile<ResourceName>): Promise<Art> {
  const names = (['sprites.json', 'maps/meadow.tmx'] as const).flatMap((name) => rez.entry(name)?.references ?? []);
  const pictures = await Promise.all(names.map(async (name) => [name, await createImageBitmap(await rez.blob(name))]));
  return {
    atlas: await rez.json('sprites.json'),
    map: await rez.json('maps/meadow.tmx'),
    font: new Font4Bit(await rez.read('fonts/menu.png')),
    pictures: Object.fromEntries(pictures),
  };
}

function draw({ atlas, map, font, pictures }: Art, world: World, time: number): void {
  const size = map.tilewidth;
  for (const { image, data = [] } of map.layers) {
    if (image) context.drawImage(pictures[`maps/${image}`], 0, 0);
    for (const { x, y, left, top } of tilesOf(map, data))
      context.drawImage(pictures[`maps/${map.tilesets[0].image}`], left, top, size, size, x, y, size, size);
  }

  const drawSprite = (name: AnimationName, x: number, y: number, facing = 1): void => {
    const keys = atlas.animations[name];
    const {
      frame,
      spriteSourceSize: trimmed,
      sourceSize,
    } = atlas.frames[keys[Math.floor(time / FRAME_MS) % keys.length]];
    context.setTransform(facing, 0, 0, 1, Math.round(x), Math.round(y));
    const [left, top] = [trimmed.x - sourceSize.w / 2, trimmed.y - sourceSize.h / 2];
    context.drawImage(pictures[atlas.meta.image], frame.x, frame.y, frame.w, frame.h, left, top, frame.w, frame.h);
    context.resetTransform();
  };
  for (const { x, y, isTaken } of world.coins) if (!isTaken) drawSprite(animations['sprites/coin'], x, y);
  drawSprite(animations['sprites/fox'], world.fox.x, world.fox.y - 8, world.fox.facing);

  const strip = context.getImageData(0, 0, WIDTH, 4 + font.height);
  font.target = strip;
  font.drawStringAtXY(6, 4, `Coins ${world.score}`);
  context.putImageData(strip, 0, 0);
}

async function main(): Promise<void> {
  const rez = await openArchive(async ({ changed }) => {
    art = await loadArt(rez);
    if (changed.some(({ name }) => name === 'maps/meadow.tmx')) world = new World(art.map, playCoin);
  });
  const playCoin = await startAudio(rez);
  let art = await loadArt(rez);
  let world = new World(art.map, playCoin);
  document.querySelector('main')?.append(canvas);
  onPress(() => world.jump());

  for (let last = performance.now(); ; ) {
    const time = await new Promise(requestAnimationFrame);
    world.step(Math.max(0, time - last));
    draw(art, world, time);
    last = time;
  }
}

main();
