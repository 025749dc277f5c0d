import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { MemoryManagerHandle, RezFile } from '../../../src/runtime/index.js';
import { makeArchive } from '../../support/archive.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const open = (files, options) =>
  RezFile.open(makeArchive(Object.entries(files).map(([name, data]) => ({ name, data }))), options);

it('gives text and JSON as editors save them, and holds nothing', async () => {
  const rez = await open({ a: '\ufeff{"é":\r\n1}', b: Buffer.from('\ufeff[2]', 'utf16le'), c: '{', d: '' });
  expect([await rez.text('a'), await rez.text('d')]).toEqual(['{"é":\r\n1}', '']);
  expect([await rez.json('a'), await rez.json('b')]).toEqual([{ é: 1 }, [2]]);
  await expect(rez.json('c')).rejects.toThrow('Resource c is not JSON');
  expect(rez.memory.blocks()).toEqual([]);
});

it.each([
  ['hero.png', latin1('RIFF\0\0\0\0WEBPVP8L'), 'image/webp'],
  ['icon.svg', latin1('\x89PNG\r\n'), 'image/png'],
  ['icon', '<?xml version="1.0"?>\n<!-- drawn -->\n<svg/>', 'image/svg+xml'],
  ['level.tmx', '{"type":"map"}', 'application/json'],
  ['level.tmx', '<?xml version="1.0"?><map/>', 'application/xml'],
  ['ship.gltf', '{ "asset": {} }', 'model/gltf+json'],
  ['music.wav', latin1('OggS\0\x02'), 'audio/ogg'],
  ['code', latin1('\0asm\x01\0\0\0'), 'application/wasm'],
  ['STYLE.CSS', 'a { b: c }', 'text/css'],
  ['notes.txt', 'BMX and ID3 are words', 'text/plain'],
  ['data.bin', latin1('\0\x01\0\0\0\0\0\0'), 'application/octet-stream'],
])('%s with %j is %s', async (name, data, type) => {
  const rez = await open({ [name]: data });
  expect([(await rez.blob(name)).type, (await rez.fetch(name)).headers.get('content-type')]).toEqual([type, type]);
});

describe('fetch', () => {
  const NAMES = ['tiles/my set.png', 'é.txt', '100%.txt', 'a#b?.txt', '../outside.png'];

  it.each([
    ['./maps/../tiles/my%20set.png?v=2', 0],
    ['tiles\\my set.png#top', 0],
    ['/play/tiles/my%20set.png', 0],
    ['/tiles/my%20set.png', 0],
    [new URL('https://game.test/play/maps/../%C3%A9.txt?x'), 1],
    [new Request('https://game.test/play/é.txt'), 1],
    ['100%.txt', 2],
    ['100%25.txt', 2],
    ['a#b?.txt', 3],
    ['a%23b%3F.txt', 3],
    ['maps/../../outside.png', 4],
    ['https://game.test/outside.png', 4],
    ['https://other.test/play/%C3%A9.txt', undefined],
    ['data:text/plain,é.txt', undefined],
    ['tiles', undefined],
    ['', undefined],
  ])('%s', async (url, index) => {
    vi.stubGlobal('location', { href: 'https://game.test/play/index.html' });
    onTestFinished(() => vi.unstubAllGlobals());
    const response = await (await open(Object.fromEntries(NAMES.map((name) => [name, name])))).fetch(url);
    expect([response.status, await response.text()]).toEqual(index === undefined ? [404, ''] : [200, NAMES[index]]);
  });
});

describe('handing over the buffer of loaded bytes', () => {
  function transfer({ buffer }) {
    try {
      structuredClone(buffer, { transfer: [buffer] });
    } catch {
      // Some engines refuse, and others copy.
    }
  }

  it('leaves the arena whole', async () => {
    const rez = await open({ a: 'one', b: 'two' });
    transfer(await rez.load('a'));
    expect((await rez.loadMany(['a', 'b'])).map((bytes) => Buffer.from(bytes).toString())).toEqual(['one', 'two']);
  });

  it('is named as the cause where there is no WebAssembly', async () => {
    vi.stubGlobal('WebAssembly', undefined);
    const memory = new MemoryManagerHandle();
    vi.unstubAllGlobals();
    const rez = await open({ a: 'one', b: 'two' }, { memory });
    transfer(await rez.load('a'));
    for (const name of ['a', 'b']) await expect(rez.load(name)).rejects.toThrow('decodeAudioData');
    rez.close();
  });
});
