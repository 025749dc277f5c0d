// Draws the sample game's bricks and sprites.
import { Canvas } from './paint.js';

const [WHITE, NIGHT, STONE] = [0xffffff, 0x0d0b24, 0x6d7394];
const COLORS = [0xff5277, 0xff9548, 0xffd954, 0x52dd9b, 0x4cb5ff, 0xb07cff];
const BRICK = { width: 26, height: 11 };
const GIFTS = {
  wide: [COLORS[4], ['..#.......#..', '.##.......##.', '#############', '.##.......##.', '..#.......#..']],
  more: [COLORS[3], ['.##.......##.', '####.###.####', '####.###.####', '.##..###..##.']],
};
const GLINT_STEPS = 6;

/** The first row takes one hit, the second two, and the last column never breaks. */
const bricks = new Canvas(7 * BRICK.width, 2 * BRICK.height);
for (const row of [0, 1]) {
  for (const [column, color] of [...COLORS, STONE].entries()) {
    const [x, y, width, height] = [column * BRICK.width, row * BRICK.height, BRICK.width - 1, BRICK.height - 1];
    bricks.fill(x + 1, y + 1, width, height, 0, 0.3).fill(x, y, width, height, color);
    bricks.fill(x, y, width, 1, WHITE, 0.5).fill(x, y + height - 2, width, 2, NIGHT, 0.3);
    if (row === 1) bricks.fill(x + 3, y + 3, width - 6, 3, NIGHT, 0.45);
  }
}
bricks.save('assets/levels/bricks.png');

for (const [name, [color, icon]] of Object.entries(GIFTS)) {
  for (let step = 0; step < GLINT_STEPS; step++) {
    const gift = new Canvas(25, 13).fill(3, 2, 19, 9, color).fill(2, 3, 21, 7, color);
    gift.fill(3, 2, 19, 1, WHITE, 0.5).fill(3, 10, 19, 1, NIGHT, 0.3);
    for (let y = 0; y < 7; y++) gift.fill(Math.min(20, Math.max(2, 4 * step + 3 - (y >> 1))), 3 + y, 3, 1, WHITE, 0.55);
    gift.stamp(6, 4, icon, { '#': NIGHT }).save(`assets/sprites/${name}${step + 1}.png`);
  }
}
