// The rules. Nothing here knows of rezkit. Positions are centres, in pixels; speeds are pixels a tick.
import { HEIGHT, WIDTH } from './screen.js';

export const FIELD = { left: 4, right: WIDTH - 4, top: 30 };
const BRICK = { width: 26, height: 11 };
const PADDLE = { y: HEIGHT - 16, width: 44, wideWidth: 68, height: 6 };
const BALL_SIZE = 4;
const SPEED = { first: 2.7, perLevel: 0.25, most: 4.5 };
/** From straight up, in radians, off the paddle's very end. */
const WIDEST_ANGLE = 1.1;
const GIFT_CHANCE = 0.2;
const WIDE_TICKS = 720;
const CELEBRATION_TICKS = 110;
const TRAIL_LENGTH = 7;
const GRAVITY = 0.07;

export class World {
  score = 0;
  lives = 3;
  levelNumber = 1;
  paddle = { x: WIDTH / 2, ...PADDLE };
  sparks = [];
  /** Bricks hit since the paddle last had the ball. */
  combo = 0;
  shake = 0;
  #wideUntil = 0;
  #celebration = 0;
  #playSound;

  constructor(isDemo, level, playSound) {
    this.isDemo = isDemo;
    this.#playSound = playSound;
    this.enter(level);
  }

  get isOver() {
    return this.lives === 0;
  }

  get isCleared() {
    return this.bricks.every(({ hits }) => hits === Infinity);
  }

  get wantsNextLevel() {
    return this.#celebration > CELEBRATION_TICKS;
  }

  enter({ title, cells, tileset }) {
    this.title = title;
    this.tileset = tileset;
    this.bricks = cells.map(brickOf);
    this.#celebration = 0;
    this.#newBall();
  }

  step({ x, serve }) {
    const { paddle } = this;
    this.time++;
    this.shake *= 0.85;
    paddle.width += ((this.time < this.#wideUntil ? PADDLE.wideWidth : PADDLE.width) - paddle.width) / 8;
    paddle.x = Math.max(FIELD.left + paddle.width / 2, Math.min(x, FIELD.right - paddle.width / 2));
    this.sparks = this.sparks.filter(moveSpark);
    if (this.isOver) return;
    if (this.isCleared) this.#celebrate();
    else if (this.isServing) this.#holdBall(serve);
    else this.#rally();
  }

  #newBall() {
    this.balls = [{ x: this.paddle.x, y: PADDLE.y, width: BALL_SIZE, height: BALL_SIZE, trail: [] }];
    this.gifts = [];
    this.isServing = true;
    this.time = this.combo = this.#wideUntil = 0;
  }

  #holdBall(serve) {
    const [ball] = this.balls;
    Object.assign(ball, { x: this.paddle.x, y: PADDLE.y - (PADDLE.height + BALL_SIZE) / 2 });
    // The press that started the game is not a serve.
    this.isServing = !serve || this.time < 20;
    if (!this.isServing) this.#aim(ball, Math.random() - 0.5);
  }

  #rally() {
    for (const ball of this.balls) this.#moveBall(ball);
    this.balls = this.balls.filter(({ y }) => y < HEIGHT + BALL_SIZE);
    this.gifts = this.gifts.filter((gift) => this.#moveGift(gift));
    if (this.balls.length > 0) return;
    this.#playSound('lose');
    this.shake = 6;
    if (--this.lives > 0) this.#newBall();
  }

  #celebrate() {
    if (this.#celebration++ === 0) this.#playSound('win');
    this.balls = [];
    this.gifts = [];
    const color = 'roygbp'[Math.floor(Math.random() * 6)];
    if (this.#celebration % 9 === 0) this.#burst({ x: Math.random() * WIDTH, y: 50 + Math.random() * 90, color }, 40);
  }

  /** `side` runs from -1, the paddle's left end, to 1. */
  #aim(ball, side) {
    const speed = Math.min(SPEED.first + SPEED.perLevel * this.levelNumber + this.time / 6000, SPEED.most);
    ball.dx = speed * Math.sin(side * WIDEST_ANGLE);
    ball.dy = -speed * Math.cos(side * WIDEST_ANGLE);
  }

  #moveBall(ball) {
    ball.trail = [{ x: ball.x, y: ball.y }, ...ball.trail].slice(0, TRAIL_LENGTH);
    // One axis at a time tells which side was struck.
    for (const [axis, speed] of Object.entries({ x: 'dx', y: 'dy' })) {
      ball[axis] += ball[speed];
      const brick = this.bricks.find((each) => overlap(each, ball));
      if (!brick && isInField(ball)) continue;
      ball[axis] -= ball[speed];
      ball[speed] *= -1;
      if (brick && brick.hits < Infinity) this.#hit(brick);
      else this.#playSound('bounce', 1.5);
    }
    if (ball.dy < 0 || !overlap(ball, this.paddle)) return;
    this.#aim(ball, (ball.x - this.paddle.x) / (this.paddle.width / 2 + BALL_SIZE));
    this.combo = 0;
    this.#playSound('bounce');
  }

  #hit(brick) {
    // Each brick of a run sounds a semitone higher, up to an octave.
    this.#playSound('brick', 2 ** (Math.min(this.combo++, 12) / 12));
    this.score += 10 * this.combo;
    this.#burst(brick, --brick.hits > 0 ? 5 : 16);
    if (brick.hits > 0) return;
    this.shake = 1.5;
    this.bricks = this.bricks.filter((other) => other !== brick);
    if (Math.random() < GIFT_CHANCE)
      this.gifts.push({ x: brick.x, y: brick.y, width: 21, height: 9, kind: Math.random() < 0.5 ? 'wide' : 'more' });
  }

  /** Tells whether it is still falling. */
  #moveGift(gift) {
    gift.y += 1;
    if (!overlap(gift, this.paddle)) return gift.y < HEIGHT;
    this.#playSound('win', 2);
    if (gift.kind === 'wide') this.#wideUntil = this.time + WIDE_TICKS;
    for (const side of gift.kind === 'more' && this.balls.length > 0 ? [-0.5, 0.5] : []) {
      this.balls.push({ ...this.balls[0] });
      this.#aim(this.balls.at(-1), side);
    }
    return false;
  }

  #burst({ x, y, color }, count) {
    for (let left = count; left > 0; left--) {
      const [angle, speed] = [Math.random() * 2 * Math.PI, Math.random() * 2];
      this.sparks.push({ x, y, color, dx: speed * Math.cos(angle), dy: speed * Math.sin(angle), life: 1 });
    }
  }
}

function brickOf({ column, row, tile, color, hits }) {
  const [x, y] = [FIELD.left + (column + 0.5) * BRICK.width, FIELD.top + (row + 1.5) * BRICK.height];
  return { x, y, ...BRICK, tile, color, hits: hits || Infinity };
}

function overlap(a, b) {
  return Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2;
}

function isInField({ x, y }) {
  const reach = BALL_SIZE / 2;
  return x - reach >= FIELD.left && x + reach <= FIELD.right && y - reach >= FIELD.top;
}

/** Tells whether it still glows. */
function moveSpark(spark) {
  spark.x += spark.dx;
  spark.y += spark.dy;
  spark.dy += GRAVITY;
  spark.life -= 0.022;
  return spark.life > 0;
}
