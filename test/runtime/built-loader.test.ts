// The build renames the memory manager's inner properties, so what ships is checked against the source.
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { shippedSize } from '../../bench/support/measure.js';
import * as source from '../../src/runtime/memory/index.js';
import { createRandom } from '../support/random.js';

const built = createRequire(import.meta.url)('../../dist/runtime/index.js');

function history({ MemoryManagerHandle }) {
  const random = createRandom();
  const events = [];
  const memory = new MemoryManagerHandle({ size: 4096, onPressure: (stage) => events.push(stage) });
  const handles = [];
  for (let id = 0; id < 500; id++) {
    const slot = random(40);
    memory.freeHandle(handles[slot]);
    handles[slot] = memory.allocHandle(random(400), { id, fixed: random(8) === 0 });
    memory.setLockedState(handles[slot], { locked: random(8) === 0, purgeable: random(2) === 0 });
    events.push(memory.dumpHandles());
  }
  return events;
}

test('the built memory manager moves and purges exactly as the source does', () => {
  const expected = history(source);
  expect(expected).toEqual(expect.arrayContaining(['compact', 'purge', 'give-up']));
  expect(history(built)).toEqual(expected);
});

test('the loader, the memory manager and three codecs ship in 10,000 bytes', async () => {
  const names = 'RezFile, MemoryManagerHandle, DecompressLZSS, DecompressILBMRLE, DecompressDeflate';
  const size = await shippedSize(`export { ${names} } from './dist/runtime/index.js';`);
  expect(size).toBeGreaterThan(5000);
  expect(size).toBeLessThanOrEqual(10_000);
});
