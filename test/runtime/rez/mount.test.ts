import { expect, it } from 'vitest';
import { encodePatch, fingerprint } from '../../../src/formats/archive-patch.js';
import { mount, RezFile, reload } from '../../../src/runtime/rez/index.js';
import { makeArchive } from '../../support/archive.js';
import { rezError, snapshot, spySource, text } from './support.js';

const base = (sky) =>
  makeArchive([{ name: 'art/ship', data: 'ship' }, { name: 'art/sky', data: sky }, { data: 'third' }]);
const rows = async (rez) => (await snapshot(rez)).map(({ id, name, data }) => [id, name, data]);

it("lets a mod replace resources by name, under the game's ids", async () => {
  const rez = await RezFile.open(base('blue'));
  const held = await rez.load('art/sky');
  const mod = makeArchive(
    [
      { name: 'ART:SKY', data: 'red', slot: 1, deflate: true },
      { name: 'art/moon', data: 'moon' },
      { data: 'by id' },
      { id: 8, name: 'art/sun', data: 'sun' },
    ],
    { codecs: ['ZLIB', 'NONE', 'NONE'] },
  );
  const { changed, added } = await mount(rez, mod);
  expect([changed.length, added.length, text(held)]).toEqual([2, 2, 'blue']);
  expect(await rows(rez)).toEqual([
    [1, 'art/ship', 'ship'],
    [2, 'art/sky', 'red'],
    [3, undefined, 'by id'],
    [8, 'art/sun', 'sun'],
    [9, 'art/moon', 'moon'],
  ]);
});

it('lets the last mod win, keeps mods through a reload, and closes them all', async () => {
  const rez = await RezFile.open(base('blue'));
  const mods = ['one', 'two'].map((data) => spySource(makeArchive([{ name: 'art/ship', data }])));
  await Promise.all(mods.map((mod) => mount(rez, mod)));
  expect((await reload(rez, base('grey'))).changed.map(({ id }) => id)).toEqual([2]);
  expect((await rows(rez)).map((row) => row[2])).toEqual(['two', 'grey', 'third']);
  expect(mods.map((mod) => mod.closed)).toEqual([0, 0]);
  rez.close();
  expect(mods.map((mod) => mod.closed)).toEqual([1, 1]);
});

it('refuses a patch on another base, also when the base is reloaded under it', async () => {
  const rez = await RezFile.open(base('blue'));
  const patch = makeArchive([], { patch: encodePatch({ base: fingerprint(rez.entries), removed: [1], moved: [] }) });
  const other = await RezFile.open(base('grey'));
  const source = spySource(patch);
  await expect(mount(other, source)).rejects.toThrow(rezError('wrong-base'));
  expect([source.closed, other.entries.length]).toEqual([1, 3]);

  await mount(rez, patch);
  await expect(reload(rez, base('grey'))).rejects.toThrow(rezError('wrong-base'));
  expect((await rows(rez)).map((row) => row[2])).toEqual(['blue', 'third']);
});

it('refuses a patch whose changes make no sense', async () => {
  const rez = await RezFile.open(base('blue'));
  const moved = [{ from: 77, id: 1, nameEncoding: 'utf-8', fixed: false }];
  for (const patch of [encodePatch({ base: fingerprint(rez.entries), removed: [], moved }), Buffer.from('null')])
    await expect(mount(rez, makeArchive([], { patch }))).rejects.toThrow(rezError('corrupt'));
});
