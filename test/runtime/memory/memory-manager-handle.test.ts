import { describe, expect, it } from 'vitest';
import { MemoryManagerHandle } from '../../../src/runtime/memory/index.js';
import { createRandom } from '../../support/random.js';
import { rezError } from '../rez/support.js';

/** An arena with no overflow, filled by `count` blocks of 32 bytes that each hold their index. */
function fullArena(count, options) {
  const memory = new MemoryManagerHandle({ size: count * 32, overflow: false, ...options });
  const handles = Array.from({ length: count }, (_, id) => memory.allocHandle(32, { id }));
  for (const handle of handles) handle.bytes.fill(handle.id);
  return { memory, handles };
}

const purged = (handles) => handles.filter((handle) => !handle.bytes).map((handle) => handle.id);

describe('placement', () => {
  it('takes movable blocks from the bottom and fixed ones from the top, aligned to 16', () => {
    const memory = new MemoryManagerHandle({ size: 1024 });
    const offsets = [[1], [17], [0], [5, { fixed: true }]].map((args) => memory.allocHandle(...args).bytes.byteOffset);
    expect([...offsets, memory.alloc(20).byteOffset]).toEqual([0, 16, 48, 1008, 976]);
    expect([memory.totalAllocatedMemory, memory.totalFreeMemory]).toEqual([112, 912]);
  });

  it('compacts around locked blocks, and keeps the view of a block that stays', () => {
    const { memory, handles } = fullArena(6);
    const [first, moving, locked] = [handles[0].bytes, handles[2].bytes, memory.lock(handles[3])];
    memory.freeHandle(handles[1]);
    memory.freeHandle(handles[4]);
    memory.compactHandles();
    expect(memory.blocks().map(({ offset, bytes }) => [offset, bytes[31]])).toEqual([
      [0, 0],
      [32, 2],
      [96, 3],
      [128, 5],
    ]);
    expect([handles[0].bytes === first, handles[2].bytes === moving, handles[3].bytes === locked]).toEqual([
      true,
      false,
      true,
    ]);
    memory.unlock(handles[3]);
    memory.compactHandles();
    expect(handles[5].offset).toBe(96);
  });

  it('finds the handle of any byte in a block', () => {
    const memory = new MemoryManagerHandle({ size: 64 });
    const handles = [10, 40, 500].map((size) => memory.allocHandle(size));
    for (const handle of handles) expect(memory.findHandle(handle.bytes.subarray(9))).toBe(handle);
    expect(memory.findHandle(new Uint8Array(handles[0].bytes.buffer, 10))).toBeUndefined();
    expect(memory.findHandle(new Uint8Array(8))).toBeUndefined();
  });

  it('dumps its blocks', () => {
    const memory = new MemoryManagerHandle({ size: 64 });
    memory.lock(memory.allocHandle(10, { id: 7, fixed: true }));
    memory.setPurgeFlag(memory.allocHandle(100));
    expect(memory.dumpHandles().split('\n').slice(1)).toEqual([
      '48\t10\t7\tlocked,fixed',
      'heap\t100\t0\tpurgeable',
      '128 allocated, 48 free',
    ]);
  });
});

describe('making room', () => {
  it('purges the least recently released, and no locked block', () => {
    const { memory, handles } = fullArena(4);
    for (const index of [2, 0, 3, 1]) memory.setPurgeFlag(handles[index]);
    memory.lock(handles[2]);
    memory.lock(handles[0]);
    memory.unlock(handles[0]);
    memory.allocHandle(32);
    expect(purged(handles)).toEqual([3]);
    expect(memory.purgeHandles(1)).toBe(true);
    expect(purged(handles)).toEqual([1, 3]);
    expect([memory.purgeHandles(), memory.purgeHandles(), purged(handles)]).toEqual([true, false, [0, 1, 3]]);
    expect(() => memory.purge(handles[2])).toThrow(rezError('invalid-state'));
  });

  it.each([
    [['compact'], [0, 2], [3], []],
    [['compact', 'purge'], [0], [1, 3], [1]],
    [['compact', 'purge', 'hail-mary'], [0], [2, 4], [2]],
  ])('goes through %j and no further', (wanted, freed, purgeable, lost) => {
    const stages = [];
    const { memory, handles } = fullArena(5, { onPressure: (stage) => stages.push(stage) });
    for (const index of purgeable) memory.setPurgeFlag(handles[index]);
    for (const index of freed) memory.freeHandle(handles[index]);
    memory.allocHandle(64);
    expect(stages).toEqual(wanted);
    expect(purged(purgeable.map((index) => handles[index]))).toEqual(lost);
  });

  it('gives up last, and keeps the cache when purging could not help', () => {
    const stages = [];
    const { memory, handles } = fullArena(3, { onPressure: (stage) => stages.push(stage) });
    memory.setPurgeFlag(handles[0]);
    expect(() => memory.allocHandle(64)).toThrow(rezError('out-of-memory'));
    expect([stages, purged(handles)]).toEqual([['compact', 'purge', 'hail-mary', 'give-up'], []]);

    memory.onPressure = (stage) => stage === 'give-up' && memory.freeHandle(handles[2]);
    expect(memory.allocHandle(64).offset).toBe(32);
  });

  it('overflows to the heap by default, and purges there first', () => {
    const { memory, handles } = fullArena(2, { overflow: undefined });
    const spilled = memory.allocHandle(100, { id: 9 });
    expect([spilled.offset, spilled.bytes.length, memory.totalAllocatedMemory]).toEqual([undefined, 100, 176]);
    memory.setPurgeFlag(handles[0]);
    memory.setPurgeFlag(spilled);
    memory.allocHandle(1000);
    expect(purged([...handles, spilled])).toEqual([9]);
  });

  it('moves a bounded number of blocks per allocation in steady churn, however many there are', () => {
    const movesPerAllocation = (count) => {
      const random = createRandom();
      const memory = new MemoryManagerHandle({ size: count * 144, overflow: false });
      const handles = Array.from({ length: count }, () => memory.allocHandle(16));
      let moves = 0;
      const arena = new Uint8Array(handles[0].bytes.buffer).constructor.prototype;
      arena.copyWithin = function (...args) {
        moves++;
        return Object.getPrototypeOf(arena).copyWithin.apply(this, args);
      };
      try {
        for (const handle of handles) memory.setPurgeFlag(handle);
        for (let step = 0; step < count * 4; step++) {
          const index = random(handles.length);
          memory.setPurgeFlag(handles[index]);
          handles.push(memory.allocHandle(1 + random(256)));
          memory.setPurgeFlag(handles.at(-1));
        }
      } finally {
        delete arena.copyWithin;
      }
      expect(memory.totalAllocatedMemory).toBeGreaterThan(memory.size / 2);
      return moves / (count * 4);
    };
    expect(movesPerAllocation(10_000)).toBeGreaterThan(0);
    expect(movesPerAllocation(10_000)).toBeLessThan(8);
  });
});

describe('handles', () => {
  it('refreshes a purged handle at its old size', () => {
    const { memory, handles } = fullArena(2);
    memory.setPurgeFlag(handles[1]);
    memory.purge(handles[1]);
    expect([memory.lock(handles[1]), handles[1].size]).toEqual([undefined, 32]);
    expect(memory.refreshHandle(handles[1]).bytes.length).toBe(32);
    expect(memory.getLockedState(handles[1])).toEqual({ locked: true, purgeable: false });
    expect(memory.refreshHandle(handles[0]).bytes).toEqual(new Uint8Array(32));
  });

  it('resizes a block that fills most of the arena, and keeps it when it cannot', () => {
    const memory = new MemoryManagerHandle({ size: 160, overflow: false });
    const handle = memory.reallocHandle(undefined, 100);
    handle.bytes.fill(5);
    expect(memory.reallocHandle(handle, 160).bytes.subarray(0, 100)).toEqual(new Uint8Array(100).fill(5));
    expect(() => memory.reallocHandle(handle, 161)).toThrow(rezError('out-of-memory'));
    expect(memory.reallocHandle(handle, 2).bytes).toEqual(Uint8Array.of(5, 5));
    expect([memory.reallocHandle(handle, 0), memory.totalAllocatedMemory]).toEqual([undefined, 0]);
  });

  it('allocates, resizes and frees fixed memory by its bytes', () => {
    const memory = new MemoryManagerHandle({ size: 64, overflow: false });
    const first = memory.realloc(undefined, 16).fill(3);
    const grown = memory.realloc(first, 64);
    expect([grown.length, grown[0], grown[15]]).toEqual([64, 3, 3]);
    expect(() => memory.free(first)).toThrow(rezError('invalid-handle'));
    memory.free(grown);
    memory.free(undefined);
    expect(() => memory.free(grown)).toThrow(rezError('invalid-handle'));
    expect(memory.allocClear(64)).toEqual(new Uint8Array(64));
  });

  it.each([
    'freeHandle',
    'lock',
    'unlock',
    'purge',
    'refreshHandle',
    'setPurgeFlag',
    'clearPurgeFlag',
    'getLockedState',
  ])('%s refuses a freed or foreign handle', (method) => {
    const { memory, handles } = fullArena(1);
    memory.freeHandle(handles[0]);
    for (const handle of [handles[0], fullArena(1).handles[0], {}])
      expect(() => memory[method](handle)).toThrow(rezError('invalid-handle'));
  });

  it('frees everything at shutdown', () => {
    const { memory, handles } = fullArena(2);
    memory.shutdown();
    expect(() => handles[1].bytes).toThrow(rezError('invalid-handle'));
    expect(() => memory.allocHandle(1)).toThrow(rezError('invalid-state'));
    expect(memory.totalAllocatedMemory).toBe(0);
  });

  it.each([-1, 1.5, Number.NaN, 2 ** 31 + 1, '8'])('refuses the size %j', (size) => {
    expect(() => new MemoryManagerHandle({ size })).toThrow(rezError('invalid-argument'));
    expect(() => new MemoryManagerHandle({ size: 64 }).allocHandle(size)).toThrow(rezError('invalid-argument'));
  });
});
