import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { decodePatch, encodePatch } from '../../../src/formats/archive-patch.js';
import { MemoryManagerHandle } from '../../../src/runtime/memory/index.js';
import { RezFile } from '../../../src/runtime/rez/index.js';
import { makeArchive } from '../../support/archive.js';
import { fuzz } from '../../support/fuzz.js';
import { rezError, spySource } from './support.js';

const codecs = ['LZSS', 'RLE ', 'ZLIB'];
const RESOURCES = [
  { id: 1, name: 'a.txt', data: 'alpha '.repeat(9), deflate: true },
  { id: 2, name: 'b.txt', data: 'bbbbbb', slot: 2, packed: Uint8Array.of(251, 98) },
  { id: 9, name: 'c.txt', data: 'gamma', fixed: true },
];
const fixture = (name) => readFileSync(new URL(`../../fixtures/makerez/expected/${name}.rez`, import.meta.url));
const typed = (error) => {
  if (error.name !== 'RezError') throw error;
};

/** How many resources load. Whatever does load must be right, and whatever does not must say so with a RezError. */
async function countLoads(source) {
  const rez = await RezFile.open(source, { codecs, memory: new MemoryManagerHandle({ size: 256 }) }).catch(typed);
  if (!rez) return 0;
  expect([rez.hasChecksums, rez.entries.length]).toEqual([true, RESOURCES.length]);
  let loaded = 0;
  for (const { id, name, data } of RESOURCES) {
    const bytes = await rez.load(name).catch(typed);
    if (bytes) expect([rez.idOf(bytes), Buffer.from(bytes).toString()]).toEqual([id, data]);
    if (bytes) loaded++;
  }
  return loaded;
}

describe.each(['current', 'old-little', 'old-big'])('an archive of ours in the %s layout', (layout) => {
  const archive = makeArchive(RESOURCES, { layout });
  const dataStart = async () => (await RezFile.open(archive)).entry(1).offset;

  it('never gives wrong bytes for a flipped bit, and does not open if it is before the data', async () => {
    const start = await dataStart();
    for (let bit = 0; bit < archive.length * 8; bit++) {
      const bytes = archive.slice();
      bytes[bit >> 3] ^= 1 << (bit & 7);
      const loaded = await countLoads(bytes);
      if (bit >> 3 < start) expect(loaded).toBe(0);
      else expect(loaded).toBeGreaterThanOrEqual(2);
    }
  });

  it('keeps its checks when a run of bytes is wiped', async () => {
    for (let at = 0; at < archive.length; at++)
      for (const length of [4, 16, 64])
        await countLoads(archive.slice().fill(0, at, Math.min(at + length, archive.length - 4)));
  });

  it('never gives wrong bytes when cut, whether or not its size is known', async () => {
    for (let length = 0; length < archive.length; length++) {
      const bytes = archive.subarray(0, length);
      const loaded = await countLoads(bytes);
      expect(loaded === 3).toBe(length >= archive.length - 4);
      expect(await countLoads({ ...spySource(bytes), size: undefined })).toBe(loaded);
    }
  });
});

it('says what is wrong', async () => {
  const archive = makeArchive(RESOURCES);
  const block = Buffer.from(archive).indexOf('RZK');
  const source = spySource(Buffer.from('PK\x03\x04, a zip file of some length'));
  await expect(RezFile.open(source)).rejects.toThrow(rezError('unknown-format'));
  expect(source.closed).toBe(1);
  await expect(RezFile.open(archive.subarray(0, 10))).rejects.toThrow(rezError('truncated'));
  await expect(RezFile.open(archive.with(30, 9))).rejects.toThrow(rezError('checksum-mismatch'));
  await expect(RezFile.open(archive.with(block, 0))).rejects.toThrow(rezError('corrupt'));
  await expect(RezFile.open(archive.with(11, 0x7f))).rejects.toThrow(rezError('limit-exceeded'));
  const embedded = Buffer.concat([Buffer.alloc(5), archive.with(block, 0), Buffer.alloc(9)]);
  await expect(RezFile.open(embedded, { offset: 5 })).rejects.toThrow(rezError('corrupt'));

  const rez = await RezFile.open(archive.with(-5, 0));
  expect(() => rez.loadSync(9)).toThrow(rezError('checksum-mismatch'));
  expect(rez.memory.totalAllocatedMemory).toBe(0);
  await expect((await RezFile.open(archive.subarray(0, -5))).load(9)).rejects.toThrow(rezError('truncated'));
});

it.each([
  [1e9, 'corrupt'],
  [4e9, 'limit-exceeded'],
])("refuses a claimed size of %i in another tool's archive before allocating it", async (size, code) => {
  const bytes = fixture('mixed');
  bytes.writeUInt32LE(size, 36);
  const memory = new MemoryManagerHandle({ size: 0, onPressure: () => expect.unreachable() });
  await expect((await RezFile.open(bytes, { memory })).load(1)).rejects.toThrow(rezError(code));
});

it("does not take another tool's archive for ours because it holds one of ours", async () => {
  const inner = makeArchive(RESOURCES);
  const words = Uint32Array.of(0x52475242, 1, 24, 0x454e4f4e, 0x454e4f4e, 0x454e4f4e, 1, 1, 48, inner.length, 0, 0);
  const rez = await RezFile.open(new Blob([words, inner]));
  expect(await rez.read(1)).toEqual(inner);
});

it('survives fuzzing', async () => {
  const memory = new MemoryManagerHandle({ size: 1 << 16 });
  const samples = [...['mixed', 'rle', 'old-big', 'old-little'].map(fixture), makeArchive(RESOURCES)];
  await fuzz(
    samples,
    async (bytes) => {
      const rez = await RezFile.open(bytes, { memory });
      for (const { id } of rez.entries) await rez.preload(id).catch(typed);
      rez.close();
    },
    1500,
  );
  expect(memory.totalAllocatedMemory).toBe(0);
  const move = { from: 1, id: 2, name: 'a', nameEncoding: 'utf-8', fixed: false, type: 'raw' };
  await fuzz([encodePatch({ base: 7, removed: [1, 3], moved: [move] })], decodePatch);
});
