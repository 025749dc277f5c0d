import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { fileSource, looseFiles } from '../../src/node/index.js';
import { RezFile, reload } from '../../src/runtime/rez/index.js';
import { rezError, text } from '../runtime/rez/support.js';
import { makeArchive } from '../support/archive.js';

const folder = mkdtempSync(join(tmpdir(), 'rezkit-node-'));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name, contents) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
  return path;
}

describe('fileSource', () => {
  const version = (data) => makeArchive([{ name: 'a', data, deflate: true }]);

  it('goes on reading the old archive after a build replaces it', async () => {
    const path = write('replaced.rez', version('old'));
    const rez = await RezFile.open(fileSource(path));
    renameSync(write('next.rez', version('new')), path);
    expect(text(rez.loadSync('a'))).toBe('old');
    await reload(rez, fileSource(path));
    expect(text(rez.loadSync('a'))).toBe('new');
    rez.close();
  });

  it('notices an archive that is overwritten in place', async () => {
    const path = write('overwritten.rez', version('old'));
    utimesSync(path, 1000, 1000);
    const rez = await RezFile.open(fileSource(path));
    writeFileSync(path, version('new'));
    expect(() => rez.loadSync('a')).toThrow(rezError('source-changed'));
    rez.close();
  });

  it("notices that of another tool's archive too, though its data still looks valid", async () => {
    const bytes = readFileSync(new URL('../fixtures/makerez/expected/plain.rez', import.meta.url));
    const path = write('foreign.rez', bytes);
    utimesSync(path, 1000, 1000);
    const rez = await RezFile.open(fileSource(path));
    writeFileSync(path, bytes.toReversed());
    await expect(rez.load(1)).rejects.toThrow(rezError('source-changed'));
    writeFileSync(path, '');
    await expect(rez.load(1)).rejects.toThrow(rezError('source-changed'));
    rez.close();
  });

  it('does not mind a new time stamp on an archive with checksums', async () => {
    const path = write('touched.rez', version('old'));
    const rez = await RezFile.open(fileSource(path));
    utimesSync(path, 1000, 1000);
    expect(text(rez.loadSync('a'))).toBe('old');
    rez.close();
  });

  it('reads a large resource in the background, and may be closed meanwhile', async () => {
    const data = Buffer.alloc(3 << 20, 'large');
    const rez = await RezFile.open(fileSource(write('large.rez', makeArchive([{ data }]))));
    expect(data.equals(await rez.read(1))).toBe(true);
    const loading = rez.load(1);
    rez.close();
    await expect(loading).rejects.toThrow(rezError('invalid-state'));
  });

  it.each([100, 100_000])('refuses ZLIB data that is not exactly its %i bytes', async (size) => {
    const data = Buffer.alloc(size, 'z');
    const whole = deflateSync(data);
    const streams = [
      deflateSync(data.subarray(1)),
      deflateSync(Buffer.alloc(size + 9)),
      whole.subarray(0, -1),
      whole.with(-1, ~whole.at(-1)),
    ];
    const archive = makeArchive([whole, ...streams].map((packed) => ({ data, slot: 3, packed })));
    const rez = await RezFile.open(fileSource(write('zlib.rez', archive)));
    expect(data.equals(rez.loadSync(1))).toBe(true);
    for (const id of [2, 3, 4, 5]) expect(() => rez.loadSync(id)).toThrow(rezError('corrupt'));
    rez.close();
  });

  it('names a file that is missing, or is a folder', async () => {
    await expect(RezFile.open(fileSource(join(folder, 'missing.rez')))).rejects.toThrow(rezError('not-found'));
    await expect(RezFile.open(fileSource(folder))).rejects.toThrow(`${folder} is a folder`);
    await expect(RezFile.open(fileSource(write('empty.rez', '')))).rejects.toThrow(rezError('unknown-format'));
  });
});

describe('looseFiles', () => {
  const outside = write('outside.txt', 'outside');
  write('loose/Levels/cafe\u0301.map', 'loose');
  symlinkSync(outside, join(folder, 'loose/out.txt'));
  symlinkSync(folder, join(folder, 'loose/up'));
  symlinkSync('Levels', join(folder, 'loose/alias'));
  const find = looseFiles(join(folder, 'loose'));

  it.each(['levels:caf\u00e9.MAP', 'Levels\\cafe\u0301.map', 'alias/caf\u00e9.map'])('overrides %s', async (name) => {
    const rez = await RezFile.open(makeArchive([{ name, data: 'packed' }]), { looseFiles: find });
    expect(text(await rez.load(1))).toBe('loose');
  });

  it.each([
    '../outside.txt',
    '..:outside.txt',
    outside,
    'out.txt',
    'up/outside.txt',
    'levels',
    'out.txt/x',
    'none',
    '',
  ])('finds no file for %j', (name) => expect(find(name)).toBeUndefined());

  it('finds nothing in a folder that does not exist', () => {
    expect(looseFiles(join(folder, 'none'))('a')).toBeUndefined();
  });
});
