import type { Point } from '../../formats/tiled.js';

/** Takes (x, y) to (a x + c y + e, b x + d y + f), as a canvas's transform does. */
export type Transform = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

export function moved(x: number, y: number): Transform {
  return [1, 0, 0, 1, x, y];
}

export function scaled(x: number, y: number): Transform {
  return [x, 0, 0, y, 0, 0];
}

/** Clockwise, and exact for quarter turns. */
export function turned(degrees: number): Transform {
  const exact = (value: number): number => (degrees % 90 === 0 ? Math.round(value) : value);
  const [sine, cosine] = [Math.sin, Math.cos].map((wave) => exact(wave((degrees * Math.PI) / 180)));
  return [cosine, sine, -sine, cosine, 0, 0];
}

/** One transform that does each of these, in order. */
export function inTurn(...steps: Transform[]): Transform {
  return steps.reduce(([a, b, c, d, e, f], [p, q, r, s, t, u]) => [
    p * a + r * b,
    q * a + s * b,
    p * c + r * d,
    q * c + s * d,
    p * e + r * f + t,
    q * e + s * f + u,
  ]);
}

export function inverse([a, b, c, d, e, f]: Transform): Transform {
  const area = a * d - b * c;
  return [d / area, -b / area, -c / area, a / area, (c * f - d * e) / area, (b * e - a * f) / area];
}

export function apply([a, b, c, d, e, f]: Transform, { x, y }: Point): Point {
  return { x: a * x + c * y + e, y: b * x + d * y + f };
}
