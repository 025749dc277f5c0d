import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { encodeDirectory } from '../../src/formats/archive-encoder.js';
import { foldName } from '../../src/formats/archive-names.js';
import { checksum } from '../../src/formats/checksum.js';
import { mount, RezFile } from '../../src/runtime/rez/index.js';
import { rezError, snapshot, text } from '../runtime/rez/support.js';
import { makeArchive } from '../support/archive.js';

const codecs = ['LZSS', 'RLE ', 'ZLIB'];
const entry = (fields) => ({ id: 1, offset: 0, size: 1, packedSize: 1, slot: 0, fixed: false, checksum: 0, ...fields });
const fixture = (name) => readFileSync(new URL(`../fixtures/makerez/expected/${name}`, import.meta.url));
const sample = (name) => readFileSync(new URL(`../samples/${name}`, import.meta.url));

/** Changes the body of an archive's block, and mends its checksum. */
function editBlock(archive, edit) {
  const bytes = Buffer.from(archive);
  const start = 24 + bytes.readUInt32LE(8);
  const body = bytes.subarray(start + 12, start + 12 + bytes.readUInt32LE(start + 4));
  edit(body);
  bytes.writeUInt32LE(checksum(body), start + 8);
  return bytes;
}

describe('encodeDirectory', () => {
  it.each(['plain.rez', 'mixed.rez', 'old-little.rez', 'old-big.rez'])(
    'writes the directory of %s byte for byte, given its offsets',
    async (name) => {
      const original = fixture(name);
      const rez = await RezFile.open(original);
      const encode = (shift) =>
        encodeDirectory(
          rez.entries.map((e) => ({
            ...e,
            name: e.name && Buffer.from(e.name),
            offset: e.offset - shift,
            checksum: 0,
          })),
          rez,
        ).bytes;
      const directoryEnd = Math.min(...rez.entries.map((e) => e.offset));
      expect(Buffer.from(encode(encode(0).length).subarray(0, directoryEnd))).toEqual(
        original.subarray(0, directoryEnd),
      );
    },
  );

  it('writes what the reader reads back, in every layout', async () => {
    const resource = fc.record({
      step: fc.integer({ min: 1, max: 3 }),
      name: fc.option(
        fc.string({ unit: 'binary', minLength: 1 }).filter((name) => !name.includes('\0')),
        { nil: undefined },
      ),
      data: fc.uint8Array(),
      type: fc.constantFrom('raw', 'font4', 'größe'),
      fixed: fc.boolean(),
      deflate: fc.boolean(),
    });
    const layouts = fc.constantFrom('current', 'old-little', 'old-big');
    await fc.assert(
      fc.asyncProperty(
        fc.array(resource, { minLength: 1 }),
        layouts,
        fc.constantFrom(1, 7, 64),
        async (list, layout, align) => {
          let id = 0;
          const resources = list.map((r) => {
            id += r.step;
            return { ...r, id, deflate: r.deflate && r.data.length > 0 };
          });
          const rez = await RezFile.open(makeArchive(resources, { layout, align }), { codecs });
          expect([rez.layout, rez.hasChecksums]).toEqual([layout, true]);
          expect(rez.entries.filter(({ offset }) => offset % align)).toEqual([]);
          expect(await snapshot(rez)).toMatchObject(
            resources.map(({ id, name, type, fixed, data }) => ({
              id,
              name,
              type,
              fixed,
              data: Buffer.from(data).toString('latin1'),
            })),
          );
        },
      ),
    );
  });

  it('puts names past 512 KiB in the block', async () => {
    const resources = Array.from({ length: 9000 }, (_, index) => ({
      name: index % 1000 === 999 ? undefined : `${'folder/'.repeat(7)}${index}`,
      data: `${index}`,
    }));
    const entries = resources.map(({ name }, index) => entry({ id: index + 1, name: name && Buffer.from(name) }));
    const { bytes, namesInBlock } = encodeDirectory(entries, { codecs });
    const words = entries.map((_, index) => Buffer.from(bytes.buffer).readUInt32LE(32 + index * 16 + 8));
    expect(Math.max(...words)).toBeLessThan(1 << 19);
    expect(namesInBlock).toBeGreaterThan(1000);
    expect(words.filter(Boolean).length + namesInBlock).toBe(8991);

    const rez = await RezFile.open(makeArchive(resources));
    expect(rez.entries.map(({ name }) => name)).toEqual(resources.map(({ name }) => name));
    expect(text(rez.loadSync(resources[8998].name))).toBe('8998');
  });

  it("writes the shape that Escape Velocity Nova's tools insist on", () => {
    const bytes = Buffer.from(
      makeArchive([{ data: 'ship' }, { data: 'outfit' }, { name: 'resource.map', data: 'map' }], {
        layout: 'old-little',
      }),
    );
    const [groups, directorySize, type, firstId, count] = [4, 8, 12, 16, 20].map((at) => bytes.readUInt32LE(at));
    expect([groups, directorySize, type, firstId, count]).toEqual([1, 12 + 3 * 12 + 13, 1, 1, 3]);
    expect(bytes.toString('latin1', 60, 73)).toBe('resource.map\0');
  });

  it.each(['old-little', 'old-big'])('avoids a directory size that hides the byte order in %s', async (layout) => {
    // 12 + 5460 * 12 + 4 is 0x10000.
    const resources = Array.from({ length: 5460 }, (_, index) => ({ name: index ? undefined : 'abc', data: 'x' }));
    expect((await RezFile.open(makeArchive(resources, { layout }))).layout).toBe(layout);
  });

  it.each([
    ['limit-exceeded', [entry({ offset: 2 ** 32 - 50 })], {}],
    ['limit-exceeded', [entry({ offset: 2 ** 29 })], { layout: 'old-little' }],
    ['limit-exceeded', [entry({ size: 2 ** 30 + 1 })], {}],
    ['limit-exceeded', [entry({ name: new Uint8Array(1025).fill(65) })], {}],
    ['limit-exceeded', new Array(1_000_001), {}],
    ['invalid-argument', [entry({ id: -1 })], {}],
    ['invalid-argument', [entry(), entry()], {}],
    ['invalid-argument', [entry({ name: Uint8Array.of(65, 0, 66) })], {}],
    ['invalid-argument', [entry({ size: 0, slot: 1 })], {}],
    ['invalid-argument', [entry()], { codecs: ['RLE', 'NONE', 'NONE'] }],
    ['invalid-argument', [], { layout: 'old-big' }],
    ['invalid-argument', [entry({ groupType: 5 })], { layout: 'old-big' }],
    ['invalid-argument', [entry({ groupType: 32 })], { layout: 'old-big' }],
  ])('refuses what a reader could not read (%s, case %#)', (code, entries, options) => {
    expect(() => encodeDirectory(entries, { codecs, ...options })).toThrow(rezError(code));
  });
});

describe('our block', () => {
  it('is refused if it is of a newer version', async () => {
    const bytes = editBlock(makeArchive([{ data: 'a' }]), (body) => body.writeUInt32LE(2));
    await expect(RezFile.open(bytes)).rejects.toThrow(rezError('unsupported'));
  });

  it('may have sections that the reader does not know', async () => {
    const archive = makeArchive([{ data: 'a' }], { patch: Uint8Array.of(1, 2, 3) });
    const rez = await RezFile.open(editBlock(archive, (body) => body.write('NEXT', body.indexOf('PTCH'))));
    expect(text(rez.loadSync(1))).toBe('a');
  });

  it('is still read as version 1 wrote it', async () => {
    const rez = await RezFile.open(sample('archive-v1.rez'));
    const row = (id, name, data, type = 'raw', fixed = false) => ({ id, name, data, type, fixed });
    expect(await snapshot(rez)).toMatchObject([
      row(1, 'levels/one.map', 'wall '.repeat(20), 'tilemap'),
      row(2, 'größe.txt', 'large', 'raw', true),
      row(7, undefined, ''),
    ]);
    await mount(rez, sample('patch-v1.rez'));
    expect(await snapshot(rez)).toMatchObject([
      row(1, 'levels/first.map', 'wall '.repeat(20), 'tilemap'),
      row(2, 'größe.txt', 'larger', 'raw', true),
    ]);
  });
});

it('folds ASCII case, separators and normal form, and nothing else', () => {
  expect(foldName('Levels:Cafe\u0301\\ONE.map')).toBe('levels/caf\u00e9/one.map');
  expect(foldName('É')).not.toBe(foldName('é'));
});
