import { WIDTH } from './screen.js';

const KEY_SPEED = 4.5;
const ROBOT_SPEED = 3;
const ROBOT_STAMINA_TICKS = 480;

/** Turns the mouse, a finger or the keys into `{ x, serve }`: where the paddle should be, and whether to let go. */
export class Controls {
  #keys = new Set();
  #pointerX;
  #isPressed = false;

  constructor(canvas) {
    addEventListener('keydown', (event) => {
      if (/^(Arrow|Space)/.test(event.code)) event.preventDefault();
      this.#keys.add(event.code);
      this.#pointerX = undefined;
    });
    addEventListener('keyup', ({ code }) => this.#keys.delete(code));
    addEventListener('blur', () => this.#keys.clear());
    for (const type of ['pointermove', 'pointerdown']) {
      addEventListener(type, ({ clientX }) => {
        const { left, width } = canvas.getBoundingClientRect();
        this.#pointerX = ((clientX - left) / width) * WIDTH;
        this.#isPressed ||= type === 'pointerdown';
      });
    }
  }

  read(paddle) {
    const direction = this.#keys.has('ArrowRight') - this.#keys.has('ArrowLeft');
    const serve = this.#isPressed || this.#keys.has('Space');
    this.#isPressed = false;
    return { x: this.#pointerX ?? paddle.x + direction * KEY_SPEED, serve };
  }
}

/** Plays behind the title. It soon tires, since a lost ball is what stirs up the arena. */
export function robot({ balls, paddle, time }) {
  const [lowest = paddle] = balls.toSorted((a, b) => b.y - a.y);
  const distance = lowest.x + 12 * Math.sin(time / 50) - paddle.x;
  const speed = time < ROBOT_STAMINA_TICKS ? ROBOT_SPEED : 0.2;
  return { x: paddle.x + Math.max(-speed, Math.min(distance, speed)), serve: time > 40 };
}
