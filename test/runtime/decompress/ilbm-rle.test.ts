import { expect, it } from 'vitest';
import { DecompressILBMRLE } from '../../../src/runtime/decompress/index.js';
import { randomBytes } from '../../support/random.js';
import { call, concat, expectDecodes } from './support.js';

it('reads the longest and shortest of each token, and 128 as a run', () => {
  const noise = randomBytes(128);
  const stream = concat([0, 1, 127], noise, [255, 2, 128, 3]);
  expectDecodes(new DecompressILBMRLE(), stream, concat([1], noise, [2, 2], Array(129).fill(3)));
});

it.each([
  ['ok', 3, [254, 7], 2],
  ['ok', 0, [], 0],
  ['data-starvation', 4, [254, 7], 2],
  ['data-starvation', 3, [254], 1],
  ['data-starvation', 3, [2, 7], 2],
  ['buffer-too-small', 2, [254, 7], 2],
  ['buffer-too-small', 1, [2, 7, 8, 9], 2],
  ['buffer-too-small', 3, [254, 7, 0], 3],
])('says %s with room for %i and input %j', (status, room, input, read) => {
  expect(call(new DecompressILBMRLE(), room, input)).toMatchObject({ status, read });
});
