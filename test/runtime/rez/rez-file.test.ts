import { describe, expect, it } from 'vitest';
import { encodeWindows1252 } from '../../../src/formats/text.js';
import { Decompress } from '../../../src/runtime/decompress/decompress.js';
import { MemoryManagerHandle } from '../../../src/runtime/memory/index.js';
import { RezFile } from '../../../src/runtime/rez/index.js';
import { makeArchive } from '../../support/archive.js';
import { createRandom, randomBytes } from '../../support/random.js';
import { rezError, spySource, text } from './support.js';

const ARCHIVE = makeArchive([
  { id: 3, name: 'levels/One.map', data: 'one '.repeat(16), deflate: true, type: 'tilemap' },
  { name: 'caf\u00e9.txt', data: 'coffee', fixed: true },
  { name: 'empty', data: '' },
  { id: 90, data: 'nameless'.repeat(8) },
]);

async function open(source = ARCHIVE, size = 1024) {
  const memory = new MemoryManagerHandle({ size, overflow: false });
  return { memory, rez: await RezFile.open(source, { memory }) };
}

describe('looking up', () => {
  it('describes its entries', async () => {
    const { rez } = await open();
    expect([rez.lowestId, rez.highestId, rez.entries.length, rez.layout]).toEqual([3, 90, 4, 'current']);
    expect(rez.entry(3)).toMatchObject({ name: 'levels/One.map', size: 64, slot: 3, codec: 'ZLIB', type: 'tilemap' });
    expect([rez.entry(6), rez.entry('3'), rez.entry('')]).toEqual([undefined, undefined, undefined]);
    await expect(rez.load('levels/two.map')).rejects.toThrow(rezError('not-found'));
  });

  it.each(['LEVELS:one.MAP', 'levels\\one.map', '20:levels:one.map'])('finds %s', async (name) => {
    expect((await open()).rez.entry(name).id).toBe(3);
  });

  it('finds a name in another normal form', async () => {
    expect((await open()).rez.entry('Cafe\u0301.txt').id).toBe(4);
  });

  it('prefers the exact spelling, and a folder named by a number to a prefix', async () => {
    const { rez } = await open(makeArchive(['A', 'a', '2/a'].map((name) => ({ name, data: name }))));
    expect(['A', 'a', '2:a', '3:a'].map((name) => rez.entry(name).id)).toEqual([1, 2, 3, 1]);
  });

  it('reads a name that is not UTF-8 as Windows-1252', async () => {
    const everyByte = Uint8Array.from({ length: 255 }, (_, index) => 255 - index);
    const { rez } = await open(
      makeArchive([Uint8Array.of(0x80, 0xe9), everyByte].map((name) => ({ name, data: 'x' }))),
    );
    expect(rez.entry('€é')).toMatchObject({ id: 1, nameEncoding: 'windows-1252' });
    expect(encodeWindows1252(rez.entry(2).name)).toEqual(everyByte);
  });

  it('opens an archive with no resources', async () => {
    const { rez } = await open(makeArchive([]));
    expect([rez.entries, rez.lowestId, rez.hasChecksums]).toEqual([[], undefined, true]);
  });
});

describe('references', () => {
  it('keeps bytes put until the last release, and cached until purged', async () => {
    const { rez, memory } = await open();
    const bytes = await rez.load(3);
    const handle = rez.loadHandleSync('levels/one.map');
    expect([handle.bytes === bytes, handle.id, rez.idOf(handle), rez.idOf(bytes)]).toEqual([true, 3, 3, 3]);
    rez.release(handle);
    expect(handle).toMatchObject({ locked: true, purgeable: false });
    rez.release(bytes);
    expect(handle).toMatchObject({ locked: false, purgeable: true });
    expect(() => rez.release(3)).toThrow(rezError('invalid-state'));

    expect(rez.loadSync(3)).toBe(bytes);
    rez.release('levels/one.map');
    memory.purgeHandles();
    expect(rez.isCached(3)).toBe(false);
    expect(text(await rez.load(3))).toBe('one '.repeat(16));
  });

  it('lets a handle move, but not be purged', async () => {
    const { rez, memory } = await open();
    await rez.preload(90);
    const handle = await rez.loadHandle(3);
    memory.purgeHandles();
    memory.compactHandles();
    expect([handle.offset, text(handle.bytes)]).toEqual([0, 'one '.repeat(16)]);
  });

  it('loads fixed resources at the top, and empty ones too', async () => {
    const { rez } = await open();
    expect([rez.loadSync(4).byteOffset, rez.loadSync('empty').length]).toEqual([1008, 0]);
  });

  it('reads into a buffer without caching', async () => {
    const { rez, memory } = await open();
    const buffer = new Uint8Array(8).fill(33);
    expect([text(await rez.read(4, buffer)), text(buffer), text(rez.readSync(4))]).toEqual([
      'coffee',
      'coffee!!',
      'coffee',
    ]);
    expect(() => rez.readSync(3, buffer)).toThrow(rezError('invalid-argument'));
    expect(memory.totalAllocatedMemory).toBe(0);
  });

  it('kills, detaches and purges', async () => {
    const { rez, memory } = await open();
    const killed = await rez.loadHandle(3);
    rez.kill(3);
    expect(() => killed.bytes).toThrow(rezError('invalid-handle'));
    expect(rez.detach(3)).toBeUndefined();

    await Promise.all([rez.preload(3), rez.preload(4), rez.load(90)]);
    const detached = rez.detach(4);
    rez.purgeCache();
    expect([3, 4, 90].map((id) => rez.isCached(id))).toEqual([false, false, true]);
    expect(() => rez.release(detached)).toThrow(rezError('invalid-state'));
    rez.close();
    memory.purgeHandles();
    expect([text(detached.bytes), memory.totalAllocatedMemory]).toEqual(['coffee', 16]);
  });

  it('recovers from running out of memory', async () => {
    const { rez } = await open(ARCHIVE, 96);
    await rez.load(3);
    await expect(rez.load(90)).rejects.toThrow(rezError('out-of-memory'));
    rez.release(3);
    expect((await rez.load(90)).length).toBe(64);
  });

  it('closes its source once, and fails loads that are under way', async () => {
    const source = spySource(ARCHIVE);
    const { rez, memory } = await open(source);
    const held = await rez.load(4);
    const loading = rez.load(3);
    rez.close();
    rez.close();
    rez.release(held);
    await expect(loading).rejects.toThrow(rezError('invalid-state'));
    expect([source.closed, memory.totalAllocatedMemory]).toEqual([1, 0]);
  });
});

describe('names and loose files', () => {
  const looseFiles = (name) => ({ 'levels/One.map': Buffer.from('loose'), extra: Buffer.from('extra') })[name];

  it('lets a loose file override a resource while the switch is on', async () => {
    const rez = await RezFile.open(ARCHIVE, { looseFiles });
    expect([text(await rez.load(3)), text(await rez.load(4)), text(rez.loadSync('9:extra'))]).toEqual([
      'loose',
      'coffee',
      'extra',
    ]);
    rez.looseFiles = undefined;
    rez.kill(3);
    expect(rez.loadSync(3).length).toBe(64);
  });

  it('adds and removes names', async () => {
    const { rez, memory } = await open();
    expect([rez.addName('20:extra'), rez.addName('EXTRA'), rez.addName('empty'), rez.highestId]).toEqual([
      91, 91, 5, 91,
    ]);
    await expect(rez.load(91)).rejects.toThrow(rezError('not-found'));
    rez.looseFiles = looseFiles;
    expect(text(await rez.load(91))).toBe('extra');
    rez.removeName('extra');
    expect([rez.entry(91), rez.highestId, memory.totalAllocatedMemory]).toEqual([undefined, 90, 0]);
  });
});

describe('decompressors', () => {
  class Reverse extends Decompress {
    signature = 'BACK';
    process(output, input) {
      output.set(input.toReversed());
      return this.finish('ok', input.length, input.length);
    }
  }
  const resources = [{ data: 'abc', slot: 2, packed: Buffer.from('cba') }];

  it.each([
    ['BACK', 'unsupported'],
    ['ZLIB', 'corrupt'],
  ])('uses a registered one for a slot marked %s', async (signature, code) => {
    const { rez } = await open(makeArchive(resources, { codecs: ['NONE', signature, 'NONE'] }));
    expect(() => rez.loadSync(1)).toThrow(rezError(code));
    expect(() => rez.registerDecompressor(0, new Reverse())).toThrow(rezError('invalid-argument'));
    rez.registerDecompressor(2, new Reverse());
    expect(text(rez.loadSync(1))).toBe('abc');
  });

  it('must be told the codecs of the old layout', async () => {
    const bytes = makeArchive([{ data: 'abc', deflate: true }], { layout: 'old-big' });
    await expect((await RezFile.open(bytes)).load(1)).rejects.toThrow(rezError('unsupported'));
    expect(text((await RezFile.open(bytes, { codecs: ['NONE', 'NONE', 'ZLIB'] })).loadSync(1))).toBe('abc');
  });
});

describe('reading', () => {
  it('reads only the directory and the entry, once for concurrent loads', async () => {
    const source = spySource(ARCHIVE);
    const { rez } = await open(source);
    expect(Math.max(...source.reads.map(([offset, length]) => offset + length))).toBe(rez.entry(3).offset);
    source.reads = [];
    const [first, second] = await Promise.all([rez.load(90), rez.load(90), rez.read(90), rez.preload(90)]);
    expect(first).toBe(second);
    expect(source.reads).toEqual([[rez.entry(90).offset, 64]]);
  });

  it('serves only cached resources synchronously from an asynchronous source', async () => {
    const { rez } = await open(new Blob([ARCHIVE]));
    expect(() => rez.loadSync(4)).toThrow(rezError('not-sync'));
    await rez.preload(4);
    expect(text(rez.loadSync(4))).toBe('coffee');
  });

  it.each([
    ['fails', () => Promise.reject(new Error('offline'))],
    ['is short', (part) => part.subarray(1)],
    ['is long', () => new Uint8Array(99)],
  ])('can be retried after a read that %s', async (_, fault) => {
    const source = spySource(ARCHIVE);
    const { rez } = await open(source);
    source.intercept = fault;
    await Promise.all([rez.load(4), rez.load(4)].map((load) => expect(load).rejects.toThrow(rezError('io'))));
    source.intercept = (part) => part;
    expect(text(await rez.load(4))).toBe('coffee');
    rez.release(4);
    expect(() => rez.release(4)).toThrow(rezError('invalid-state'));
  });

  it('keeps concurrent loads whole while the arena compacts and purges under them', async () => {
    const random = createRandom();
    const resources = Array.from({ length: 80 }, (_, index) => ({
      data: randomBytes(1 + random(900), random),
      deflate: index % 2,
    }));
    const source = spySource(makeArchive(resources));
    const { rez, memory } = await open(source, 9000);
    const pause = async () => {
      for (let ticks = random(20); ticks > 0; ticks--) await null;
    };
    source.intercept = (part) => pause().then(() => part);
    const stages = new Set();
    memory.onPressure = (stage) => stages.add(stage);
    const player = async () => {
      for (let turn = 0; turn < 200; turn++) {
        const index = random(resources.length);
        const handle = await rez.loadHandle(index + 1);
        await pause();
        expect(Buffer.compare(handle.bytes, resources[index].data)).toBe(0);
        rez.release(handle);
      }
    };
    await Promise.all(Array.from({ length: 9 }, player));
    expect(stages).toContain('hail-mary');
    expect(memory.totalFreeMemory).toBe(memory.size);
  });
});

it('refuses to release a copy from `read` without spelling out its bytes', async () => {
  const { rez } = await open();
  const copy = await rez.read(3);
  expect(() => rez.release(copy)).toThrow(/^Resource data is not held\.$/);
  expect(() => rez.release(undefined)).toThrow(rezError('invalid-state'));
});
