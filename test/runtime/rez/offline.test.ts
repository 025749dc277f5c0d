import { IDBFactory, IDBObjectStore } from 'fake-indexeddb';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { offlineSource, RezFile } from '../../../src/runtime/index.js';
import { DeviceStore } from '../../../src/runtime/rez/offline/device-store.js';
import { startHost } from '../../support/host.js';
import { noiseArchive, rezError, withoutBlock } from './support.js';

const FIRST = noiseArchive(40, 10_000);
const SECOND = noiseArchive(40, 10_000, { change: (index) => index === 20 && { data: 'changed'.repeat(1000) } });
const NO_NETWORK = (request) => request.destroy();

beforeEach(() => vi.stubGlobal('indexedDB', new IDBFactory()));
afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

/** Loads everything, and gives the size of the directory. */
async function play(host, { names, isRight }, url = host.url) {
  host.reset();
  const rez = await RezFile.open(offlineSource(url));
  expect((await Promise.all(names.map((name) => rez.load(name)))).every(isRight)).toBe(true);
  rez.close();
  return rez.entry(1).offset;
}

async function visited(habits) {
  const host = await startHost(FIRST.file, habits);
  await play(host, FIRST);
  return host;
}

const storedCount = async () => (await (await DeviceStore.open()).keys('contents')).length;

it('a second visit asks for the directory alone', async () => {
  const host = await visited({ headers: (count) => ({ etag: `"${Math.random()}${count}"` }) });
  const directorySize = await play(host, FIRST);
  expect([host.requests.length, host.sent]).toEqual([1, directorySize]);
});

it.each(['game.rez', 'game.rez?v=2', 'game-Bx3_k9Qa.rez'])(
  'a release at %s costs what changed, and drops the old',
  async (path) => {
    const host = await visited();
    host.file = SECOND.file;
    const directorySize = await play(host, SECOND, `${host.origin}/${path}`);
    expect(host.sent).toBeLessThanOrEqual(directorySize + 7000);
    expect(await storedCount()).toBe(40);
  },
);

it('another archive of the site is left alone, until it has not been opened for 90 days', async () => {
  const host = await visited();
  const other = noiseArchive(5, 100, { seed: 9 });
  host.file = other.file;
  await play(host, other, `${host.url}?part=2`);
  expect(await storedCount()).toBe(45);
  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 91 * 86_400_000);
  await play(host, other, `${host.url}?part=2`);
  expect(await storedCount()).toBe(5);
});

it.each([
  ['no network', NO_NETWORK],
  ['a log-in page', (_, response) => response.end('<html>')],
  ['a network that is silent', () => true],
])('with %s, the last version plays', async (_, intercept) => {
  const host = await visited();
  host.file = SECOND.file;
  await play(host, SECOND);
  vi.stubGlobal('navigator', { onLine: false });
  host.intercept = intercept;
  await play(host, SECOND);
});

it('what was prefetched is stored, and what is missing never comes from a newer version', async () => {
  const host = await startHost(FIRST.file);
  const online = await RezFile.open(offlineSource(host.url, { bufferSize: 0 }));
  await online.prefetch(['r1', 'r30']);
  online.close();
  vi.stubGlobal('navigator', { onLine: false });
  host.intercept = NO_NETWORK;
  const rez = await RezFile.open(offlineSource(host.url));
  expect(FIRST.isRight(await rez.load('r30'), 30)).toBe(true);
  Object.assign(host, { intercept: undefined, file: noiseArchive(40, 10_000, { seed: 3 }).file });
  await expect(rez.load('r31')).rejects.toThrow(rezError('source-changed'));
  expect(await storedCount()).toBe(2);
});

it('a tab on the old version gets no bytes of the new', async () => {
  const host = await visited();
  const old = await RezFile.open(offlineSource(host.url));
  host.file = SECOND.file;
  await play(host, SECOND);
  expect(FIRST.isRight(await old.load('r30'), 30)).toBe(true);
  await expect(old.load('r20')).rejects.toThrow(rezError('source-changed'));
});

it.each([
  ['contents', (bytes) => bytes.map((byte, at) => (at === 5 ? ~byte : byte))],
  ['contents', (bytes) => bytes.slice(1)],
  ['contents', () => 'text'],
  ['versions', () => ({ parts: [null] })],
  ['versions', (version) => ({ ...version, parts: [[0, version.parts[0][1].toReversed()]] })],
])('damaged %s are downloaded again, and mended', async (table, damage) => {
  const host = await visited();
  const store = await DeviceStore.open();
  for (const key of await store.keys(table)) await store.write(table, key, damage(await store.get(table, key)));
  await play(host, FIRST);
  const directorySize = await play(host, FIRST);
  expect(host.sent).toBe(directorySize);
});

it.each([
  ['no IndexedDB', () => vi.stubGlobal('indexedDB', undefined)],
  ['one that never opens', () => vi.stubGlobal('indexedDB', { open: () => ({}) })],
  [
    'a full quota',
    () =>
      vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function () {
        this.transaction.abort();
      }),
  ],
])('with %s it uses the network, and a prefetch still holds', async (_, spoil) => {
  spoil();
  const host = await visited();
  const rez = await RezFile.open(offlineSource(host.url));
  await rez.prefetch(FIRST.names);
  host.intercept = NO_NETWORK;
  expect((await rez.loadMany(FIRST.names)).every(FIRST.isRight)).toBe(true);
});

it('works on a host that ignores Range', async () => {
  const host = await visited({ ignoresRange: () => true });
  await play(host, FIRST);
  expect(host.requests.length).toBe(1);
  host.file = SECOND.file;
  await play(host, SECOND);
});

it('an archive without checksums is not stored', async () => {
  await play(await startHost(withoutBlock(FIRST.file)), FIRST);
  expect(await storedCount()).toBe(0);
});

it('all of a small archive is stored, since all of it is downloaded', async () => {
  const host = await startHost(FIRST.file);
  await RezFile.open(offlineSource(host.url));
  await expect.poll(storedCount).toBe(40);
  expect(host.sent).toBeLessThanOrEqual(FIRST.file.length);
});
