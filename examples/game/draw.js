import { HEIGHT, WIDTH } from './screen.js';
import { FIELD } from './world.js';

const COLORS = { r: 0xff5277, o: 0xff9548, y: 0xffd954, g: 0x52dd9b, b: 0x4cb5ff, p: 0xb07cff, '#': 0x6d7394 };
const TICKS_PER_FRAME = 6;
const [WHITE, NIGHT, DUSK, FRAME, LABEL] = [0xffffff, 0x0d0b24, 0x55215f, 0x35306b, 0xa9a4dd];
const STARS = Array.from({ length: 70 }, () => [Math.random() * WIDTH, Math.random() * HEIGHT * 0.8, Math.random()]);
const CENTRE = WIDTH / 2;
const BANNER_TOP = 148;

let sky;

export function draw(screen, world) {
  drawSky(screen);
  const shake = world.shake * Math.sin(world.time * 2);
  for (const brick of world.bricks) drawBrick(screen, { ...brick, y: brick.y + shake }, world.tileset);
  for (const { x, y, color, life } of world.sparks) screen.fill(x, y, 2, 2, COLORS[color], life);
  for (const gift of world.gifts) drawGift(screen, gift, world.time);
  drawBanner(screen, world);
  drawBlock(screen, world.paddle, 0xd8dcff);
  for (const ball of world.balls) drawBall(screen, ball);
  drawScore(screen, world);
  screen.present();
}

function drawSky(screen) {
  sky ??= paintSky(screen);
  screen.image.data.set(sky);
  const time = performance.now() / 700;
  for (const [x, y, phase] of STARS) screen.fill(x, y, 1, 1, WHITE, 0.3 + 0.25 * Math.sin(time + 40 * phase));
}

function paintSky(screen) {
  screen.fill(0, 0, WIDTH, HEIGHT, NIGHT);
  for (let y = 0; y < HEIGHT; y += 4) screen.fill(0, y, WIDTH, 4, DUSK, (y / HEIGHT) ** 2.5);
  for (let x = 0; x < WIDTH; x += 2) {
    const [far, near] = [34 + 11 * Math.sin(x / 31) + 5 * Math.sin(x / 11), 16 + 8 * Math.sin(x / 43 + 2)];
    for (const height of [far, near]) screen.fill(x, HEIGHT - height, 2, height, NIGHT, 0.45);
  }
  for (const x of [0, FIELD.right]) screen.fill(x, 0, FIELD.left, HEIGHT, FRAME, 0.6);
  return screen.image.data.slice();
}

/** A brick that took two hits shows the tile above its own after the first. */
function drawBrick(screen, { x, y, width: w, height: h, tile, hits }, { picture, columns }) {
  const part = { x: (tile % columns) * w, y: hits === 1 ? 0 : Math.floor(tile / columns) * h, w, h };
  screen.copy(picture, part, x - w / 2, y - h / 2);
}

function drawGift(screen, { kind, x, y }, time) {
  const { animations, frames, page } = screen.sprites;
  const steps = animations[`sprites/${kind}`];
  const {
    frame,
    sourceSize,
    spriteSourceSize: kept,
  } = frames[steps[Math.floor(time / TICKS_PER_FRAME) % steps.length]];
  screen.copy(page, frame, x - sourceSize.w / 2 + kept.x, y - sourceSize.h / 2 + kept.y);
}

function drawBlock(screen, { x, y, width, height }, color) {
  const [left, top, innerWidth, innerHeight] = [x - width / 2, y - height / 2, width - 1, height - 1];
  screen.fill(left + 2, top + 2, innerWidth, innerHeight, 0, 0.3);
  screen.fill(left, top, innerWidth, innerHeight, color);
  screen.fill(left, top, innerWidth, 1, WHITE, 0.5);
  screen.fill(left, top + innerHeight - 2, innerWidth, 2, NIGHT, 0.3);
}

function drawBall(screen, { x, y, trail }) {
  for (const [age, past] of trail.entries()) screen.fill(past.x - 1.5, past.y - 1.5, 3, 3, COLORS.y, 0.5 / (age + 1));
  screen.fill(x - 2, y - 1, 4, 2, WHITE);
  screen.fill(x - 1, y - 2, 2, 4, WHITE);
}

function drawScore(screen, { score, combo, title, levelNumber, lives }) {
  screen.fill(0, 0, WIDTH, FIELD.top, NIGHT);
  screen.fill(0, FIELD.top - 2, WIDTH, 2, FRAME);
  screen.tinyText(combo > 1 ? `SCORE X${combo}` : 'SCORE', 8, 4, combo > 1 ? COLORS.y : LABEL, 0);
  screen.text(`${score}`, 8, 11, 0);
  screen.tinyText(`LEVEL ${levelNumber}`, CENTRE, 4, LABEL);
  screen.text(title, CENTRE, 11);
  screen.tinyText('BALLS', WIDTH - 8, 4, LABEL, 1);
  for (let ball = 0; ball < lives; ball++) drawBall(screen, { x: WIDTH - 10 - 8 * ball, y: 18, trail: [] });
}

function drawBanner(screen, world) {
  const [headline, hint] = messageOf(world);
  if (!headline) return;
  screen.fill(FIELD.left, BANNER_TOP, FIELD.right - FIELD.left, 36, NIGHT, 0.55);
  screen.text(headline, CENTRE, BANNER_TOP + 5);
  screen.tinyText(hint, CENTRE, BANNER_TOP + 25, LABEL);
}

function messageOf({ isDemo, isOver, isCleared, isServing, score }) {
  if (isDemo) return ['REZ BREAKER', 'CLICK OR PRESS ANY KEY'];
  if (isOver) return ['Game over', `${score} POINTS`];
  if (isCleared) return ['All clear!', 'ON TO THE NEXT'];
  return isServing ? ['Ready?', 'CLICK OR PRESS SPACE'] : [];
}
