import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MemoryManagerHandle } from '../../../src/runtime/memory/index.js';
import { RezFile, reload } from '../../../src/runtime/rez/index.js';
import { makeArchive } from '../../support/archive.js';
import { rezError, spySource, text } from './support.js';

const archiveOf = (files) => makeArchive(Object.entries(files).map(([name, data]) => ({ name, data })));
const names = (changes) => Object.values(changes).map((entries) => entries.map(({ name }) => name));

it('reports what changed, and keeps the rest cached', async () => {
  const first = spySource(archiveOf({ same: 'same', edited: 'old', gone: 'gone' }));
  const rez = await RezFile.open(first);
  const same = await rez.load('same');
  await Promise.all([rez.preload('edited'), rez.preload('gone')]);
  const changes = await reload(rez, archiveOf({ same: 'same', edited: 'new', fresh: 'fresh' }));
  expect(names(changes)).toEqual([['edited'], ['fresh'], ['gone']]);
  expect([first.closed, rez.memory.totalAllocatedMemory, rez.entry('gone')]).toEqual([1, 16, undefined]);
  expect(rez.loadSync('same')).toBe(same);
  expect(text(rez.loadSync('edited'))).toBe('new');
});

it('takes every resource of an archive without checksums for changed', async () => {
  const bytes = readFileSync(new URL('../../fixtures/makerez/expected/mixed.rez', import.meta.url));
  expect((await reload(await RezFile.open(bytes), bytes)).changed.length).toBe(4);
});

it('changes nothing if the new version is damaged, or the archive closed', async () => {
  const rez = await RezFile.open(archiveOf({ a: 'old' }));
  await expect(reload(rez, archiveOf({ a: 'new' }).subarray(0, 50))).rejects.toThrow(rezError('truncated'));
  expect(text(rez.loadSync('a'))).toBe('old');
  rez.close();
  const source = spySource(archiveOf({ a: 'new' }));
  await expect(reload(rez, source)).rejects.toThrow(rezError('invalid-state'));
  expect(source.closed).toBe(1);
});

it('ends on the version asked for last, however slow the one before', async () => {
  const rez = await RezFile.open(archiveOf({ a: 'first' }));
  const slow = spySource(archiveOf({ a: 'second' }));
  slow.intercept = (part) => new Promise((resolve) => setTimeout(resolve, 2, part));
  await Promise.all([reload(rez, slow), reload(rez, archiveOf({ a: 'third' }))]);
  expect(text(await rez.load('a'))).toBe('third');
});

it.each(['succeeds', 'fails'])('gives the new version to a load whose read of the old %s', async (outcome) => {
  const source = spySource(archiveOf({ a: 'old', b: 'same' }));
  const rez = await RezFile.open(source);
  const reloaded = reload(
    rez,
    makeArchive([
      { name: 'a', data: 'new' },
      { name: 'b', data: 'same', deflate: true },
    ]),
  );
  source.intercept = (part) => reloaded.then(() => (outcome === 'fails' ? Promise.reject(new Error('closed')) : part));
  expect((await Promise.all([rez.load('a'), rez.load('b')])).map(text)).toEqual(['new', 'same']);
});

it('frees an old version as soon as it is released by its bytes', async () => {
  const rez = await RezFile.open(archiveOf({ a: 'old' }));
  const old = rez.loadSync('a');
  await reload(rez, archiveOf({ a: 'new' }));
  rez.loadSync('a');
  expect([rez.idOf(old), rez.memory.totalAllocatedMemory]).toEqual([1, 32]);
  rez.release(old);
  expect(rez.memory.totalAllocatedMemory).toBe(16);
  expect(() => rez.release(old)).toThrow(rezError('invalid-state'));
});

it('keeps an old version through a kill of the new, and frees it on closing', async () => {
  const rez = await RezFile.open(archiveOf({ a: 'old' }));
  const old = rez.loadHandleSync('a');
  await reload(rez, archiveOf({ a: 'new' }));
  rez.loadSync('a');
  rez.release('a');
  rez.kill('a');
  expect(text(old.bytes)).toBe('old');
  rez.close();
  expect(rez.memory.totalAllocatedMemory).toBe(0);
});

it('keeps held data valid through any reloads, however it is released, and leaks none', async () => {
  const files = fc
    .shuffledSubarray(['a', 'b', 'c'])
    .chain((chosen) => fc.tuple(...chosen.map((name) => fc.tuple(fc.constant(name), fc.nat(1)))));
  const step = fc.oneof(
    fc.record({ files }),
    fc.record({ load: fc.nat() }),
    fc.record({ load: fc.nat() }),
    fc.record({ release: fc.nat(), by: fc.constantFrom('id', 'name', 'bytes', 'handle') }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 60, size: 'max' }), async (steps) => {
      const memory = new MemoryManagerHandle({ size: 2048, overflow: false });
      let current = { a: 'a0', b: 'b0' };
      const rez = await RezFile.open(archiveOf(current), { memory });
      const held = [];
      for (const { files, load, release, by } of steps) {
        const entry = rez.entries[load % rez.entries.length];
        if (files) {
          current = Object.fromEntries(files.map(([name, edition]) => [name, name + edition]));
          await reload(rez, archiveOf(current));
        } else if (entry) {
          const bytes = rez.loadSync(entry.id);
          held.push({ ...entry, bytes, handle: memory.findHandle(bytes), data: current[entry.name] });
        } else if (by && held.length > 0) rez.release(held.splice(release % held.length, 1)[0][by]);
        for (const { bytes, handle, data } of held)
          expect([text(bytes), handle.bytes === bytes, handle.locked]).toEqual([data, true, true]);
      }
      for (const { name } of held) rez.release(name);
      rez.purgeCache();
      expect(memory.totalAllocatedMemory).toBe(0);
    }),
    { numRuns: 200 * Number(process.env.REZKIT_FUZZ ?? 1) },
  );
});
