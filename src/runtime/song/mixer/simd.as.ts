// AssemblyScript: the two kernels that take most of the time, four frames at once. `npm run build:simd` compiles it.
import { FRACTION_BITS, GAINS, LEFT, MAX_VOLUME, RIGHT, WEIGHT_BITS, WINDOW, WORDS } from './layout';

/** The window starts with the frame before its first. */
const FIRST_FRAME = WINDOW + 2;
/** The bits of floats near this count in sixteenths. */
const BIAS: f32 = 0xc_0000;

export function addLinear(position: i32, step: i32, start: i32, end: i32): void {
  const lanes = i32x4(0, 1, 2, 3);
  let positions = i32x4.add(i32x4.splat(position), i32x4.mul(i32x4.splat(step), lanes));
  // A ramp's first frame has already moved by one slope.
  let slopes = f32x4.convert_i32x4_s(i32x4.add(lanes, i32x4.splat(1)));
  const leftGain = v128.load32_splat(0, GAINS);
  const rightGain = v128.load32_splat(0, GAINS + 4);
  const leftSlope = v128.load32_splat(0, GAINS + 8);
  const rightSlope = v128.load32_splat(0, GAINS + 12);

  // The last four frames may reach past the end, so what lies there is put back.
  const stop = 4 * end;
  const leftBeyond = v128.load(stop, LEFT);
  const rightBeyond = v128.load(stop, RIGHT);
  for (let at = 4 * start; at < stop; at += 16, position += 4 * step) {
    // Each lane gets a 16-bit frame and the next, and then a weight for each of the two.
    let pairs = v128.load32_zero(byteOf(position), FIRST_FRAME);
    pairs = v128.load32_lane(byteOf(position + step), pairs, 1, FIRST_FRAME);
    pairs = v128.load32_lane(byteOf(position + 2 * step), pairs, 2, FIRST_FRAME);
    pairs = v128.load32_lane(byteOf(position + 3 * step), pairs, 3, FIRST_FRAME);
    const toNext = i32x4.shr_u(i32x4.shl(positions, 32 - FRACTION_BITS), 32 - WEIGHT_BITS);
    const weights = v128.or(i32x4.sub(i32x4.splat(1 << WEIGHT_BITS), toNext), i32x4.shl(toNext, 16));
    const values = f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(pairs, weights));

    const left = f32x4.mul(values, f32x4.add(leftGain, f32x4.mul(leftSlope, slopes)));
    v128.store(at, f32x4.add(v128.load(at, LEFT), left), LEFT);
    const right = f32x4.mul(values, f32x4.add(rightGain, f32x4.mul(rightSlope, slopes)));
    v128.store(at, f32x4.add(v128.load(at, RIGHT), right), RIGHT);
    positions = i32x4.add(positions, i32x4.splat(4 * step));
    slopes = f32x4.add(slopes, f32x4.splat(4));
  }
  v128.store(stop, leftBeyond, LEFT);
  v128.store(stop, rightBeyond, RIGHT);
}

export function quantize(start: i32, end: i32, volume: i32): void {
  const scales = f32x4.splat((f32(volume) * 0x8000) / f32(MAX_VOLUME));
  for (let at = 4 * start, to = 0; at < 4 * end; at += 16, to += 16) {
    const left = round(f32x4.mul(v128.load(at, LEFT), scales));
    const right = round(f32x4.mul(v128.load(at, RIGHT), scales));
    const clipped = i16x8.narrow_i32x4_s(
      i32x4.shuffle(left, right, 0, 4, 1, 5),
      i32x4.shuffle(left, right, 2, 6, 3, 7),
    );
    v128.store(to, clipped, WORDS);
  }
}

/** Rounds halves up, far quicker than the instructions for it. What is too large comes out large, with its sign. */
function round(values: v128): v128 {
  const bits = i32x4.max_s(f32x4.add(values, f32x4.splat(BIAS + 0.5)), i32x4.splat(0));
  return i32x4.shr_s(i32x4.sub(bits, f32x4.splat(BIAS)), 4);
}

function byteOf(position: i32): i32 {
  return 2 * (position >>> FRACTION_BITS);
}
