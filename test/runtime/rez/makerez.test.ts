import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fileSource } from '../../../src/node/index.js';
import { RezFile } from '../../../src/runtime/rez/index.js';

const expected = (name) => new URL(`../../fixtures/makerez/expected/${name}`, import.meta.url);
const contents = JSON.parse(readFileSync(expected('contents.json'), 'utf8'));
const open = (name, options) => RezFile.open(readFileSync(expected(name)), options);

async function listing(rez) {
  const rows = [];
  for (const { id, name, size } of rez.entries) {
    const bytes = await rez.load(id);
    rows.push({ id, name: name ?? null, size, sha256: createHash('sha256').update(bytes).digest('hex') });
  }
  return rows;
}

describe.each(Object.keys(contents))("MakeRez's %s", (name) => {
  const wanted = contents[name].map((row) => ({ ...row, name: row.name || null }));
  const bytes = readFileSync(expected(name));

  it.each([
    ['bytes', () => bytes],
    ['an ArrayBuffer', () => new Uint8Array(bytes).buffer],
    ['a Blob', () => new Blob([bytes])],
    ['a file', () => fileSource(expected(name))],
  ])('loads from %s as Burgerlib loads it', async (_, source) => {
    const rez = await RezFile.open(source());
    expect(await listing(rez)).toEqual(wanted);
    expect(rez.hasChecksums).toBe(false);
    rez.close();
  });

  it('loads from inside a larger file', async () => {
    const rez = await RezFile.open(Buffer.concat([Buffer.alloc(1001, 7), bytes, Buffer.alloc(50, 9)]), {
      offset: 1001,
    });
    expect(await listing(rez)).toEqual(wanted);
  });
});

it('takes the codec slots from the header', async () => {
  const rez = await open('mixed.rez');
  expect(rez.codecs).toEqual(['RLE ', 'ZLIB', 'LZSS']);
  expect(rez.entry(1)).toMatchObject({ slot: 2, codec: 'ZLIB', offset: 0x90, type: undefined, checksum: undefined });
  expect(rez.entry(4)).toMatchObject({ slot: 0, codec: 'NONE' });
});

it.each(['old-little', 'old-big'])('reads the flags and group types of %s.rez', async (layout) => {
  const rez = await open(`${layout}.rez`);
  expect(rez.layout).toBe(layout);
  expect(rez.entries.map(({ id, codec, fixed, groupType }) => [id, codec, fixed, groupType])).toEqual([
    [1, 'LZSS', false, 1],
    [2, 'NONE', false, 1],
    [5003, 'NONE', true, 5],
    [5004, 'NONE', false, 5],
  ]);
});

it('finds the first of a repeated name, and a palette without its stray colon', async () => {
  const rez = await open('font.rez');
  expect([rez.entry('font.fnt').id, rez.entry('font.pal').id, rez.entry('font.pal:').id]).toEqual([1, 6, 6]);
});
