import { RezError } from '../../formats/error.js';

export const MAX_PAGE_SIDE = 8192;
export const MAX_FRAMES = 65_536;

/** Each key is also how an error names the thing counted. */
const LIMITS = {
  frames: MAX_FRAMES,
  'steps in the animations of one file': 2 ** 20,
  'pixels in the frames of one file': 2 ** 27,
  'pixels on all pages': 2 ** 30,
};

/** Call this before doing the work that `amount` stands for. */
export function checkLimit(amount: number, what: keyof typeof LIMITS): void {
  if (amount <= LIMITS[what]) return;
  const [found, limit] = [amount, LIMITS[what]].map((number) => number.toLocaleString('en-US'));
  throw new RezError('limit-exceeded', `There are ${found} ${what}, and an atlas allows ${limit}. Split them up.`);
}
