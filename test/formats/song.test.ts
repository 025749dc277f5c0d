import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { unpackSong } from '../../src/formats/song-decoder.js';

const frozen = () => new Uint8Array(readFileSync(new URL('../samples/song-v1.bin', import.meta.url)));
const failure = (code) => expect.objectContaining({ name: 'RezError', code });

test('a version 1 package reads back whole', async () => {
  const bytes = frozen();
  const song = unpackSong(bytes);
  await expect(JSON.stringify(song).replace(/,"(\w+)":([[{])/g, ',\n"$1":$2')).toMatchFileSnapshot(
    '../samples/song-v1.txt',
  );
  const [narrow, wide] = song.samples;
  expect([...new Int8Array(bytes.buffer, narrow.offset, narrow.length)]).toEqual([0, 10, 20, 30, 40, 50, 60, 70]);
  expect([...new Int16Array(bytes.buffer.slice(wide.offset))]).toEqual([
    0, -300, -1200, -2700, -4800, -7500, -10800, -14700,
  ]);
});

test('a newer version, a cut package and other bytes are told apart', () => {
  expect(() => unpackSong(frozen().fill(2, 4, 5))).toThrow(failure('unsupported'));
  expect(() => unpackSong(frozen().fill(0xff, 5, 20))).toThrow(failure('corrupt'));
  expect(() => unpackSong(new Uint8Array(64))).toThrow(failure('unknown-format'));
  for (let length = 4; length < frozen().length; length++)
    expect(() => unpackSong(frozen().slice(0, length))).toThrow(failure('truncated'));
});
