import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { RezFile, urlSource } from '../../../src/runtime/rez/index.js';
import { makeArchive } from '../../support/archive.js';
import { rezError, text } from './support.js';

const version = (word) => makeArchive([1, 2].map((id) => ({ data: `${word} ${id}`.repeat(50) })));
const ARCHIVE = version('old');

let respond: RequestListener;
let requests = [];
let url = '';
const server = createServer((request, response) => {
  requests.push(request.headers);
  respond(request, response);
});

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url = `http://127.0.0.1:${server.address().port}/game.rez`;
});
afterAll(() => {
  server.closeAllConnections();
  server.close();
});

function responder(bytes, { ranges = true, showRange = true, headers = {}, encode = (part) => part, shift = 0 } = {}) {
  return (request, response) => {
    const [start, last] = (ranges && request.headers.range?.match(/\d+/g).map(Number)) || [];
    if (start === undefined) return response.writeHead(200, headers).end(encode(bytes));
    if (start >= bytes.length) return response.writeHead(416).end();
    const part = bytes.subarray(start + shift, last + shift + 1);
    const range = `bytes ${start + shift}-${start + shift + part.length - 1}/${bytes.length}`;
    response.writeHead(206, { ...headers, ...(showRange && { 'content-range': range }) }).end(encode(part));
  };
}

function serve(bytes, behaviour) {
  requests = [];
  respond = responder(bytes, behaviour);
}

const gzipped = { 'content-encoding': 'gzip' };

it.each([
  ['serves ranges', ARCHIVE, {}, 5],
  ['hides Content-Range', ARCHIVE, { showRange: false }, 5],
  ['gzips each range', ARCHIVE, { headers: gzipped, encode: gzipSync }, 5],
  ['ignores Range', ARCHIVE, { ranges: false }, 1],
  ['gzips the whole', ARCHIVE, { ranges: false, headers: gzipped, encode: gzipSync }, 1],
  ['serves ranges of a gzipped file', gzipSync(ARCHIVE), { headers: gzipped }, 2],
])('loads from a server that %s', async (_, bytes, behaviour, requestCount) => {
  serve(bytes, behaviour);
  const rez = await RezFile.open(new URL(url));
  expect([text(await rez.load(2)), text(await rez.load(1))]).toEqual(['old 2'.repeat(50), 'old 1'.repeat(50)]);
  expect(requests.length).toBe(requestCount);
});

it('asks for just the entry, with the headers that it was given', async () => {
  serve(ARCHIVE);
  const rez = await RezFile.open(urlSource(url, { headers: { 'x-player': 'one' } }));
  await rez.load(1);
  const { offset } = rez.entry(1);
  expect(requests.at(-1)).toMatchObject({ range: `bytes=${offset}-${offset + 249}`, 'x-player': 'one' });
});

it.each([
  ['ETag', { etag: '"1"' }, version('new'), { headers: { etag: '"2"' } }],
  ['ETag, in a whole response', { etag: '"1"' }, version('new'), { headers: { etag: '"2"' }, ranges: false }],
  ['Last-Modified', { 'last-modified': 'Monday' }, version('new'), { headers: { 'last-modified': 'Friday' } }],
  ['size', {}, version('newer'), {}],
  ['end', {}, version(''), {}],
  ['lack of the range', {}, new Uint8Array(9), {}],
])('notices a replaced archive by its %s', async (_, headers, bytes, behaviour) => {
  serve(ARCHIVE, { headers });
  const rez = await RezFile.open(url);
  serve(bytes, behaviour);
  await expect(rez.load(2)).rejects.toThrow(rezError('source-changed'));
});

/** Serves `ARCHIVE`, and a newer version from each request whose number `isReplacedAt`. */
function serveAndReplace(isReplacedAt) {
  requests = [];
  let current = responder(ARCHIVE, { headers: { etag: '"0"' } });
  respond = (request, response) => {
    const count = requests.length;
    if (isReplacedAt(count)) current = responder(version('newer'), { headers: { etag: `"${count}"` } });
    current(request, response);
  };
}

it.each([
  ['a URL', 2, () => url],
  ['a URL', 3, () => url],
  ['a source with headers', 2, () => urlSource(url, { headers: { 'x-player': 'one' } })],
])('opens the new version from %s when the archive is replaced before request %d', async (_, at, input) => {
  serveAndReplace((count) => count === at);
  const source = input();
  expect(text(await (await RezFile.open(source)).load(2))).toBe('newer 2'.repeat(50));
  expect(requests.at(-1)['x-player']).toBe(source === url ? undefined : 'one');
});

it('gives up on an archive that is replaced at every request', async () => {
  serveAndReplace(() => true);
  await expect(RezFile.open(url)).rejects.toThrow(rezError('source-changed'));
});

it('falls back on checksums when the server gives no sign', async () => {
  serve(ARCHIVE);
  const rez = await RezFile.open(url);
  serve(version('new'));
  await expect(rez.load(2)).rejects.toThrow(rezError('checksum-mismatch'));
});

it.each([
  ['an error status', () => (_, response) => response.writeHead(503).end()],
  ['a dropped connection', () => (request) => request.destroy()],
  [
    'a cut body',
    () => (_, response) => response.writeHead(206, { 'content-length': 250 }).write('old', () => response.destroy()),
  ],
  ['a short body', () => responder(ARCHIVE, { encode: (part) => part.subarray(1) })],
  ['another range', () => responder(ARCHIVE, { shift: -1 })],
])('can be retried after %s', async (_, fault) => {
  serve(ARCHIVE);
  const rez = await RezFile.open(url);
  respond = fault();
  await expect(rez.load(1)).rejects.toThrow(rezError('io'));
  serve(ARCHIVE);
  expect(text(await rez.load(1))).toBe('old 1'.repeat(50));
});

it.each([
  [1, 5],
  [Infinity, 3],
])('opens an archive whose first %d range requests fail outright', async (faults, requestCount) => {
  serve(ARCHIVE);
  const normally = respond;
  respond = (request, response) =>
    request.headers.range && requests.length <= faults ? request.destroy() : normally(request, response);
  expect(text(await (await RezFile.open(url)).load(1))).toBe('old 1'.repeat(50));
  expect(requests.length).toBe(requestCount);
});

it('keeps at most 64 requests pending', async () => {
  serve(makeArchive(Array.from({ length: 150 }, (_, index) => ({ data: `${index + 1}` }))));
  const rez = await RezFile.open(url);
  const spy = vi.spyOn(globalThis, 'fetch');
  const loads = rez.entries.map(({ id }) => rez.load(id));
  const started = spy.mock.calls.length;
  spy.mockRestore();
  expect((await Promise.all(loads)).map(text)).toEqual(rez.entries.map(({ id }) => `${id}`));
  expect(started).toBe(64);
});

it('tells a missing file from a page, an empty file and a cut one', async () => {
  serve(ARCHIVE);
  respond = (_, response) => response.writeHead(404).end();
  await expect(RezFile.open(url)).rejects.toThrow(rezError('not-found'));
  serve(Buffer.from('<!doctype html><title>The game</title>'), { ranges: false });
  await expect(RezFile.open(url)).rejects.toThrow(rezError('unknown-format'));
  serve(new Uint8Array());
  await expect(RezFile.open(url)).rejects.toThrow(rezError('unknown-format'));
  serve(ARCHIVE.subarray(0, 40), { showRange: false });
  await expect(RezFile.open(url)).rejects.toThrow(rezError('truncated'));
});

it('says that a path is not a URL', async () => {
  await expect(RezFile.open('game.rez')).rejects.toThrow(/game\.rez/);
});
