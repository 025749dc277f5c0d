import { crc32 } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import unzip from '../../src/plugins/unzip/index.js';
import { fuzz } from '../support/fuzz.js';
import { manifest, Project } from '../support/project.js';
import { runPlugin } from '../support/run-plugin.js';

const TEXT = 'tile '.repeat(50);

function zipOf(files, options) {
  const entries = Object.entries(files).map(([name, text]) => [name, new TextEncoder().encode(text)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { mtime: '2020-01-01', ...options }));
}

async function unzipped(zip, options) {
  const { outputs } = await runPlugin(unzip, zip, options);
  return Object.fromEntries(outputs.map(({ name, data }) => [name, Buffer.from(data).toString()]));
}

/** A ZIP of one file, with a 32-bit field of its directory entry changed. */
function withField(offset, value) {
  const zip = zipOf({ a: TEXT });
  zip.writeUInt32LE(value, zip.indexOf('PK\x01\x02') + offset);
  return zip;
}

function withName(bytes, options) {
  const placeholder = 'x'.repeat(bytes.length);
  const zip = zipOf({ [placeholder]: TEXT }, options);
  zip.set(bytes, zip.indexOf('PK\x01\x02') + 46);
  return zip;
}

test('each file becomes a resource, and goes through the next plugin', async () => {
  const zip = zipOf({ 'art/': '', 'art/a.txt': TEXT, b: 'b', '__MACOSX/art/._a.txt': 'x', 'art/.DS_Store': 'x' });
  const project = new Project({
    'pipeline.yaml': manifest(['{ src: pack.zip, use: [unzip, raw] }']),
    'assets/pack.zip': zip,
  });
  expect((await project.build()).warnings).toEqual([]);
  expect(await project.contents()).toEqual({ 'art/a.txt': TEXT, b: 'b' });
});

test.each([
  [{ include: '**/*.png' }, ['a.png', 'art/b.png', 'art/old/c.png']],
  [{ include: 'art', exclude: ['art/old', '*.txt'] }, ['art/b.png']],
  [{ include: '*.txt', prefix: 'pack/' }, ['pack/read me.txt']],
])('%j', async (options, names) => {
  const zip = zipOf({ 'a.png': '', 'art\\b.png': '', './art/old/c.png': '', 'read me.txt': '' });
  expect(Object.keys(await unzipped(zip, options))).toEqual(names);
});

test('a ZIP may be stored, follow a program and have bytes after it', async () => {
  const zip = Buffer.concat([Buffer.from('MZ program'), zipOf({ a: TEXT }, { level: 0 }), Buffer.from('\n')]);
  expect(await unzipped(zip)).toEqual({ a: TEXT });
});

describe('names', () => {
  test.each([
    ['café', [0x63, 0x61, 0x66, 0x82], {}],
    ['café', [0x63, 0x61, 0x66, 0x65, 0xcc, 0x81], {}],
    ['表', [0x95, 0x5c], { encoding: 'shift_jis' }],
    ['€', [0x80], { encoding: 'latin1' }],
  ])('%s from %j', async (name, bytes, options) => {
    expect(await unzipped(withName(bytes), options)).toEqual({ [name]: TEXT });
  });

  test("Info-ZIP's Unicode field comes first, unless the name was changed after it", async () => {
    const field = Buffer.from('\x01....ж');
    field.writeUInt32LE(crc32(Buffer.of(0xa6)), 1);
    expect(Object.keys(await unzipped(withName([0xa6], { extra: { 28789: field } })))).toEqual(['ж']);
    expect(Object.keys(await unzipped(withName([0x61], { extra: { 28789: field } })))).toEqual(['a']);
  });

  test.each(['../a', 'a/../../b', '..\\a', '/etc/a', 'C:\\a'])('%s is refused', async (name) => {
    await expect(unzipped(zipOf({ [name]: '' }))).rejects.toThrow('leads outside');
  });
});

test.each([
  ['a wrong CRC', withField(16, 1), 'a fails its CRC'],
  ['less data than it says', withField(24, 251), 'a does not unpack to its size'],
  ['more data than it says', withField(24, 249), 'a does not unpack to its size'],
  ['a huge size', withField(24, 0x7fffffff), 'the limit is 1 GiB'],
  ['a password', withField(8, 0x0008_0001), 'a needs a password'],
  ['another method', withField(8, 0x0009_0000), 'Deflate64'],
  ['its end missing', zipOf({ a: TEXT }).subarray(0, 60), 'cut short'],
  ['no ZIP in it', Buffer.from('Rar!\x1a\x07'), 'no ZIP file'],
])('a file with %s is refused', async (_, zip, message) => {
  await expect(unzipped(zip)).rejects.toThrow(message);
});

test('any damage gives files or a typed error', async () => {
  await fuzz([zipOf({ a: TEXT, 'b/c': 'c' })], (zip) => runPlugin(unzip, zip), 400);
});
