import {
  AnimatedSprite,
  Application,
  Assets,
  type BitmapFont,
  BitmapText,
  Container,
  Rectangle,
  Sprite,
  type Spritesheet,
  Texture,
  TextureStyle,
} from 'pixi.js';
import { timedFrames, useRez } from 'rezkit/pixi';
import { openArchive } from './archive';
import { startAudio } from './audio';
import { animations } from './ids';
import { onPress } from './input';
import { HEIGHT, type TiledMap, tilesOf, WIDTH, World } from './world';

async function main(): Promise<void> {
  const rez = await openArchive();
  const events = useRez(rez);

  TextureStyle.defaultOptions.scaleMode = 'nearest';
  const app = new Application();
  await app.init({ width: WIDTH, height: HEIGHT, roundPixels: true });
  document.querySelector('main')?.append(app.canvas);

  const [sheet, font, playCoin] = await Promise.all([
    Assets.load<Spritesheet>('sprites.json'),
    Assets.load<BitmapFont>('fonts/menu.png'),
    startAudio(rez),
  ]);
  const animate = (name: string): AnimatedSprite =>
    new AnimatedSprite({ textures: timedFrames(sheet, name), anchor: 0.5, autoPlay: true });
  const level = new Container();
  const fox = animate(animations['sprites/fox']);
  const score = new BitmapText({ x: 6, y: 4, style: { fontFamily: font.fontFamily, fontSize: font.lineHeight } });
  app.stage.addChild(level, fox, score);

  let world: World;
  let coins: AnimatedSprite[];
  const startLevel = async (): Promise<void> => {
    const map = await Assets.load<TiledMap>('maps/meadow.tmx');
    const scenery = await spritesOf(map);
    world = new World(map, playCoin);
    coins = world.coins.map(({ x, y }) => Object.assign(animate(animations['sprites/coin']), { x, y }));
    for (const old of level.removeChildren()) old.destroy();
    level.addChild(...scenery, ...coins);
  };
  await startLevel();
  // Pictures and fonts change by themselves. What a new map means is up to the game.
  events.on('reload', (name) => name === 'maps/meadow.tmx' && startLevel());

  onPress(() => world.jump());
  app.ticker.add(({ deltaMS }) => {
    world.step(deltaMS);
    fox.position.set(world.fox.x, world.fox.y - 8);
    fox.scale.x = world.fox.facing;
    for (const [index, coin] of coins.entries()) coin.visible = !world.coins[index].isTaken;
    score.text = `Coins ${world.score}`;
  });
}

async function spritesOf(map: TiledMap): Promise<Sprite[]> {
  const { source } = await Assets.load<Texture>(`maps/${map.tilesets[0].image}`);
  const sprites: Sprite[] = [];
  for (const { image, data = [] } of map.layers) {
    if (image) sprites.push(new Sprite(await Assets.load<Texture>(`maps/${image}`)));
    for (const { x, y, left, top } of tilesOf(map, data)) {
      const frame = new Rectangle(left, top, map.tilewidth, map.tilewidth);
      sprites.push(new Sprite({ x, y, texture: new Texture({ source, frame }) }));
    }
  }
  return sprites;
}

main();
