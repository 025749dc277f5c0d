import assert from 'node:assert/strict';
import fc from 'fast-check';
import { it } from 'vitest';
import { MemoryManagerHandle } from '../../../src/runtime/memory/index.js';

const ARENA_SIZE = 2048;
const padded = (size) => Math.ceil((size || 1) / 16) * 16;
const sum = (records) => records.reduce((total, record) => total + padded(record.data.length), 0);
const isPinned = (record) => record.locked || record.fixed;
const mayBePurged = (record) => record.purgeable && !record.locked;

/** What each handle should hold, in a list that is kept in order of release. */
class Model {
  records = [];
  #stamp = 0;

  constructor(overflow) {
    this.overflow = overflow;
    this.memory = new MemoryManagerHandle({ size: ARENA_SIZE, overflow });
  }

  get inArena() {
    return this.records.filter((record) => record.offset !== undefined).sort((a, b) => a.offset - b.offset);
  }

  alloc(size, fixed) {
    const gaps = this.#gaps(this.inArena).filter(([start, end]) => end - start >= padded(size));
    const couldFit = this.#couldFit(size);
    const handle = this.#attempt(() => this.memory.allocHandle(size, { fixed }));
    assert.equal(handle?.offset !== undefined, couldFit, 'the arena is used whenever it could be');
    if (gaps.length > 0) assert.equal(handle.offset, fixed ? gaps.at(-1)[1] - padded(size) : gaps[0][0]);
    if (handle) this.records.push(this.#fill({ handle, fixed, locked: false, purgeable: false }));
  }

  free(record) {
    this.memory.freeHandle(record.handle);
    this.records = this.records.filter((other) => other !== record);
  }

  realloc(record, size) {
    const { data, purged } = record;
    this.#touch(record);
    if (!this.#attempt(() => this.memory.reallocHandle(record.handle, size))) return;
    if (!purged) assert.deepEqual(record.handle.bytes.subarray(0, data.length), data.subarray(0, size));
    this.#fill(record);
  }

  refresh(record) {
    if (!record.purged || !this.#attempt(() => this.memory.refreshHandle(record.handle))) return;
    record.purgeable = false;
    this.#fill(record);
  }

  setState(record, state) {
    this.memory.setLockedState(record.handle, state);
    this.#touch(Object.assign(record, state));
  }

  check() {
    let sawSurvivor = false;
    for (const record of this.records) {
      const { bytes, offset, locked, purgeable, size } = record.handle;
      assert.deepEqual([locked, purgeable, size], [record.locked, record.purgeable, record.data.length]);
      if (bytes) assert.deepEqual(bytes, record.data);
      if (!bytes && !record.purged) {
        assert(mayBePurged(record), 'only a purgeable, unlocked block is purged');
        assert(record.offset === undefined || !sawSurvivor, 'the least recently released goes first');
      }
      if (offset !== undefined) assert.equal(bytes.byteOffset, offset);
      if (bytes && isPinned(record)) assert.equal(offset, record.offset);
      sawSurvivor ||= offset !== undefined && mayBePurged(record);
      Object.assign(record, { offset, purged: !bytes });
    }
    assert(
      this.#gaps(this.inArena).every(([start, end]) => start <= end && end % 16 === 0),
      'blocks do not overlap',
    );
    const present = this.records.filter((record) => !record.purged);
    assert.deepEqual(
      new Set(this.memory.blocks().map((handle) => this.records.findIndex((r) => r.handle === handle))),
      new Set(present.map((r) => this.records.indexOf(r))),
    );
    assert.equal(this.memory.totalAllocatedMemory, sum(present));
    assert.equal(this.memory.totalFreeMemory, ARENA_SIZE - sum(this.inArena.filter((record) => !mayBePurged(record))));
  }

  /** Whether purging everything and sliding the rest together would open a gap. */
  #couldFit(size) {
    const staying = this.inArena.filter((record) => !mayBePurged(record));
    if (this.#gaps(staying).some(([start, end]) => end - start >= padded(size))) return true;
    return this.#gaps(staying.filter(isPinned)).some(([start, end]) => {
      const between = staying.filter(({ offset }) => offset >= start && offset < end);
      return end - start - sum(between) >= padded(size);
    });
  }

  #gaps(records) {
    const ends = [0, ...records.map((record) => record.offset + padded(record.data.length))];
    return ends.map((end, index) => [end, records[index]?.offset ?? ARENA_SIZE]);
  }

  #attempt(allocate) {
    try {
      return allocate();
    } catch (error) {
      if (this.overflow || error.code !== 'out-of-memory') throw error;
    }
  }

  #fill(record) {
    const stamp = this.#stamp++;
    const data = Uint8Array.from({ length: record.handle.size }, (_, index) => stamp * 31 + index);
    record.handle.bytes.set(data);
    return Object.assign(record, { data, purged: false, offset: record.handle.offset });
  }

  #touch(record) {
    this.records = [...this.records.filter((other) => other !== record), record];
  }
}

const size = fc.integer({ min: 1, max: 500 });
const step = (...args) => fc.tuple(fc.nat(), ...args.map((arg) => (typeof arg === 'string' ? fc.constant(arg) : arg)));
const steps = fc.oneof(
  { weight: 4, arbitrary: step('alloc', fc.nat(300), fc.constantFrom(false, false, false, true)) },
  {
    weight: 4,
    arbitrary: step('setState', fc.record({ locked: fc.boolean(), purgeable: fc.boolean() }, { requiredKeys: [] })),
  },
  { weight: 2, arbitrary: step('free') },
  { weight: 1, arbitrary: step('realloc', size) },
  { weight: 1, arbitrary: step('refresh') },
  { weight: 1, arbitrary: fc.oneof(step('compactHandles'), step('purgeHandles', size)) },
);

it('behaves as a simple model does', () => {
  fc.assert(
    fc.property(fc.boolean(), fc.array(steps, { maxLength: 200, size: 'max' }), (overflow, script) => {
      const model = new Model(overflow);
      for (const [pick, action, ...args] of script) {
        const record = model.records[pick % model.records.length];
        if (action === 'alloc') model.alloc(...args);
        else if (!(action in model)) model.memory[action](...args);
        else if (record) model[action](record, ...args);
        model.check();
      }
    }),
    { numRuns: 150 * Number(process.env.REZKIT_FUZZ ?? 1) },
  );
});
