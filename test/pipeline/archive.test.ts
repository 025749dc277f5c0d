import { existsSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { manifest, Project } from '../support/project.js';
import { createRandom, randomBytes } from '../support/random.js';

const PROSE = 'The quick brown fox jumps over the lazy dog. '.repeat(200);
const FILES = { 'assets/prose': PROSE, 'assets/noise': randomBytes(3000), 'assets/run': 'x'.repeat(120) };

async function built(rules, archive, files = FILES) {
  const project = new Project({ 'pipeline.yaml': manifest(rules, { archive }), ...files });
  return { project, result: await project.build(), rez: await project.open() };
}

test('the bytes are laid out as Burgerlib reads them', async () => {
  const rules = ['{ src: prose, id: 7, compress: lzss, fixed: true }', '{ src: noise, id: 8 }', '{ src: run, id: 20 }'];
  const bytes = (await built(rules)).project.bytes();
  const words = (at, count) => Array.from({ length: count }, (_, index) => bytes.readUInt32LE(at + 4 * index));
  expect(bytes.toString('latin1', 0, 4) + bytes.toString('latin1', 12, 24)).toBe('BRGRLZSSRLE ZLIB');
  expect(words(4, 2)).toEqual([2, 2 * 8 + 3 * 16 + 'prose noise run '.length]);
  expect(words(24, 2)).toEqual([7, 2]);
  expect(words(32, 3).slice(1)).toEqual([PROSE.length, 64 | (1 << 19) | (1 << 21)]);
  const [offset, size, nameAndFlags, packedSize] = words(48, 4);
  expect([size, nameAndFlags, packedSize]).toEqual([3000, 70, 3000]);
  expect(new Uint8Array(bytes.subarray(offset, offset + size))).toEqual(FILES['assets/noise']);
  expect(words(64, 2)).toEqual([20, 1]);
  expect(bytes.toString('latin1', 24 + 64, 24 + 80)).toBe('prose\0noise\0run\0');
});

test.each([
  ['none', ['NONE', 'NONE', 'NONE']],
  ['lzss', ['NONE', 'LZSS', 'LZSS']],
  ['rle', ['NONE', 'NONE', 'RLE ']],
  ['deflate', ['NONE', 'ZLIB', 'ZLIB']],
  ['auto', ['NONE', 'ZLIB', 'RLE ']],
  ['[lzss, rle]', ['NONE', 'LZSS', 'RLE ']],
])('compress: %s keeps the smallest, or stores', async (compress, codecs) => {
  for (const effort of ['fast', 'best']) {
    const { rez } = await built(undefined, `compress: ${compress}\neffort: ${effort}`);
    expect(rez.entries.map(({ codec }) => codec)).toEqual(codecs);
    for (const { name } of rez.entries)
      expect(Buffer.from(rez.readSync(name))).toEqual(Buffer.from(FILES[`assets/${name}`]));
  }
});

test('equal contents are stored once', async () => {
  const noise = FILES['assets/noise'];
  const { rez, result } = await built(['{ src: a, use: raw }', 'src: "*"'], '', {
    'assets/a': noise,
    'assets/b': noise,
    'assets/c': noise,
  });
  expect(new Set(rez.entries.map(({ offset }) => offset)).size).toBe(1);
  expect(result.archives).toMatchObject([{ resources: 3, unpackedSize: 9000, written: true }]);
  expect(result.archives[0].size).toBeLessThan(3300);
});

test('an empty file is a resource, with a warning for C++ users', async () => {
  const { rez, result } = await built(undefined, '', { 'assets/empty': '' });
  expect(rez.loadSync('empty')).toHaveLength(0);
  expect(result.warnings[0].message).toContain('C++ Burgerlib cannot load');
});

test('align, keepNames, nameEncoding and type, by archive and by rule', async () => {
  const rules = [
    '{ src: run, keepNames: true, name: café, type: tile }',
    '{ src: prose, align: 48 }',
    '{ src: run, align: 1000 }'.replace('run,', 'run, name: b,'),
  ];
  const { rez } = await built(rules, 'align: 32\nkeepNames: false\nnameEncoding: windows-1252');
  expect(rez.entries).toMatchObject([
    { name: 'café', nameEncoding: 'windows-1252', type: 'tile' },
    { name: undefined, type: 'raw' },
    { name: undefined },
  ]);
  expect(rez.entries.map(({ offset }, index) => offset % [32, 48, 1000][index])).toEqual([0, 0, 0]);
  expect(Buffer.from(rez.readSync(2)).toString()).toBe(PROSE);
});

test.each(['old-little', 'old-big'])('layout: %s', async (layout) => {
  const { rez, project } = await built(undefined, `layout: ${layout}\ncompress: lzss`);
  expect(rez.layout).toBe(layout);
  expect((await project.contents()).prose).toBe(PROSE);
});

test('slots can be ordered, and a codec without one is an error', async () => {
  const { rez, project } = await built(undefined, 'slots: [ZLIB, RLE]');
  expect([rez.codecs, rez.entry('prose').slot]).toEqual([['ZLIB', 'RLE ', 'NONE'], 1]);
  project.write({ 'pipeline.yaml': manifest(undefined, { archive: 'slots: [LZSS]' }) });
  expect(await project.errors()).toEqual([expect.stringContaining('ZLIB is used, but')]);
});

test('a budget fails the build that outgrows it, to the byte, and keeps the last archive', async () => {
  const { project } = await built();
  const before = project.bytes();
  project.write({ 'pipeline.yaml': manifest(undefined, { archive: `budget: ${before.length}` }) });
  await project.build();
  project.write({ 'pipeline.yaml': manifest(undefined, { archive: `budget: ${before.length - 1} B` }) });
  expect(await project.errors()).toEqual([
    expect.stringMatching(/^pipeline.yaml:4:13: .* 1 byte over its budget .* assets\/noise \(2.9 KiB\)/),
  ]);
  expect(project.bytes()).toEqual(before);
});

test('names past 512 KiB are still found, and the build says who cannot', async () => {
  const long = (n) => `${n}`.padEnd(1000, 'n');
  const rules = Array.from({ length: 540 }, (_, n) => `{ src: run, name: ${long(n)} }`);
  const { rez, result } = await built(rules);
  expect(rez.entry(long(539)).id).toBe(540);
  expect(result.warnings).toMatchObject([{ message: expect.stringContaining('must load those resources by id') }]);
});

test('of several archives, none is written if one fails, and other files are never touched', async () => {
  const two = (src) =>
    `archives:\n- { output: out/a.rez, assets: [{ src: a }] }\n- { output: out/b.rez, assets: [{ src: ${src} }] }`;
  const project = new Project({
    'pipeline.yaml': two('missing'),
    a: 'a',
    b: 'b',
    'out/notes.txt': 'mine',
    'out/.keep.tmp': '',
  });
  await project.errors();
  expect(existsSync(project.path('out/a.rez'))).toBe(false);
  project.write({ 'pipeline.yaml': two('b') });
  await project.build();
  expect(project.files('out')).toEqual(['.keep.tmp', 'a.rez', 'b.rez', 'notes.txt']);

  const { ino } = statSync(project.path('out/a.rez'));
  project.write({ b: 'new' });
  expect((await project.build()).archives.map(({ written }) => written)).toEqual([false, true]);
  expect(statSync(project.path('out/a.rez')).ino).toBe(ino);
});

test("an output never replaces a file of the user's own", async () => {
  const text = manifest(undefined, { archive: 'ids: game.ts' }).replace('out/game.rez', 'level.dat');
  const project = new Project({ 'pipeline.yaml': text, 'assets/a': 'a', 'game.ts': 'mine', 'level.dat': 'mine' });
  expect(await project.errors()).toEqual([
    expect.stringMatching(/:2:13: .*not an archive/),
    expect.stringMatching(/:4:10: .*not a generated one/),
  ]);
  expect([project.text('game.ts'), project.text('level.dat')]).toEqual(['mine', 'mine']);
  for (const name of ['game.ts', 'level.dat']) project.remove(name);
  await project.build();
  project.write({ 'assets/b': 'b' });
  expect((await project.build({ cache: false })).archives).toMatchObject([{ resources: 2 }]);
});

test.skipIf(process.platform === 'win32')('an output that is a link stays one', async () => {
  const project = new Project({ 'pipeline.yaml': manifest(), 'assets/a': 'a', 'out/x': '' });
  symlinkSync('../deploy.rez', project.path('out/game.rez'));
  await project.build();
  expect(lstatSync(project.path('out/game.rez')).isSymbolicLink()).toBe(true);
  expect(await project.contents('deploy.rez')).toEqual({ a: 'a' });
});

test('folder, file order, cores, time zone and locale change no byte', async () => {
  const random = createRandom();
  const words = () => Array.from({ length: 1 + random(30_000) }, () => `w${random(500)}`).join(' ');
  const files = Object.entries({
    'pipeline.yaml': manifest(undefined, { archive: 'compress: auto\nids: out/game.h' }),
  });
  for (let n = 0; n < 40; n++) files.push([`assets/${'aIıZé'[n % 5]}/${n}`, words()]);
  const [first, second] = [files, files.toReversed()].map((entries) => new Project(Object.fromEntries(entries)));
  await first.run(['build', '--threads', '1'], { env: { TZ: 'UTC', LC_ALL: 'C' } });
  await second.run(['build', '--threads', '4'], { env: { TZ: 'Asia/Tokyo', LC_ALL: 'tr_TR.UTF-8' } });
  for (const name of ['out/game.rez', 'out/game.h', 'pipeline.lock'])
    expect(first.bytes(name).equals(second.bytes(name))).toBe(true);
});
