// A save reaches a game before its archive is written.
import { once } from 'node:events';
import { renameSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { hotReload } from '../../../src/runtime/live/index.js';
import { RezFile } from '../../../src/runtime/rez/index.js';
import { eventually, serve, serveWithVite } from '../../support/dev-servers.js';
import { manifest, Project, plugin } from '../../support/project.js';
import { createRandom, randomBytes } from '../../support/random.js';

const JOIN = plugin(
  'join',
  `async transform(source, _, context) {
    if (text(source) === 'bad') throw new Error('bad');
    const data = text(source) + text(await context.readSibling('part'));
    return text(source) === 'two' ? [{ data }, { name: 'extra', data }] : { data, references: ['a'] };
  }`,
);
const FILES = {
  'pipeline.yaml': manifest(['{ src: whole, use: join }', '{ src: "*" }'], { top: 'plugins: [./join.mjs]' }),
  'join.mjs': JOIN,
  'assets/whole': 'first',
  'assets/part': '1',
  'assets/a': 'a',
  'assets/b': 'b',
};

async function start(startServer = serve) {
  const project = new Project(FILES);
  const server = await startServer(project);
  const url = `${server.url}out/game.rez`;
  const rez = await RezFile.open(url);
  const heard = [];
  /** The changes that came ahead of the file, and not with a new version of it. */
  const early = [];
  const live = hotReload(rez, url, async ({ changed, added }) => {
    early.push(...changed.filter(({ id }) => rez.store.find(id).archive !== rez.store.archive).map(({ name }) => name));
    for (const { name } of [...changed, ...added]) heard.push([name, await rez.text(name)]);
  });
  onTestFinished(() => live.close());
  await live.ready;
  // The watcher first checks that nothing changed under its first build.
  await new Promise((resolve) => setTimeout(resolve, 500));
  const save = async (files) => {
    const count = heard.length;
    project.write(files);
    await eventually(() => heard.length).toBeGreaterThan(count);
  };
  const settled = async () => {
    const clean = await project.cleanArchive();
    await eventually(() => project.bytes().equals(clean)).toBe(true);
  };
  return { project, server, url, rez, heard, early, save, settled };
}

describe.each([
  ['rezkit watch --serve', serve],
  ['Vite', serveWithVite],
])('under %s', (_, startServer) => {
  test('the game hears first and once, and the file follows', async () => {
    const { project, rez, heard, early, save, settled } = await start(startServer);
    project.write({ 'assets/.b.tmp': 'new' });
    await new Promise((resolve) => setTimeout(resolve, 5));
    renameSync(project.path('assets/.b.tmp'), project.path('assets/b'));
    await eventually(() => heard).toEqual([['b', 'new']]);
    await save({ 'assets/part': '2' });
    expect(rez.entry('whole').references).toEqual(['a']);
    await settled();
    await save({ 'assets/a': 'last' });
    expect(heard.map((change) => change.slice(0, 2).join(' '))).toEqual(['b new', 'whole first2', 'part 2', 'a last']);
    expect(early).not.toEqual([]);
  });
});

test('a large resource, an undone save and a new output all arrive', async () => {
  const { rez, save, settled } = await start();
  const large = randomBytes(200_000);
  await save({ 'assets/b': large });
  expect(Buffer.compare(await rez.read('b'), large)).toBe(0);
  await save({ 'assets/b': 'b' });
  await save({ 'assets/whole': 'two' });
  await settled();
  expect(await Promise.all(['b', 'whole', 'extra'].map((name) => rez.text(name)))).toEqual(['b', 'two1', 'two1']);
});

test('a client that knows nothing of this hears of the file', async () => {
  const { server, url, save } = await start();
  const statusAfter = async (revision) => (await fetch(`${server.url}status.json?after=${revision}`)).json();
  let status = await statusAfter('');
  const [{ etag }] = status.archives;
  await save({ 'assets/b': 'new' });
  while (status.archives[0].etag === etag) status = await statusAfter(status.revision);
  expect(status).toMatchObject({ protocol: 1, archives: [{ changes: { changed: [{ name: 'b' }] } }] });
  const response = await fetch(url, { headers: { 'if-match': status.archives[0].etag } });
  expect(await (await RezFile.open(await response.arrayBuffer())).text('b')).toBe('new');
});

test('a watcher that is stopped first writes what the game was shown', async () => {
  const { project, server, save } = await start();
  await save({ 'assets/b': 'new' });
  expect(await server.stop()).toBe(0);
  expect(await project.contents()).toMatchObject({ b: 'new' });
});

test('a watcher that is killed leaves nothing that passes for up to date', async () => {
  const { project, server, save } = await start();
  await save({ 'assets/b': 'new' });
  server.child.kill('SIGKILL');
  await once(server.child, 'exit');
  expect(await project.contents()).toMatchObject({ a: 'a', b: expect.stringMatching(/^(b|new)$/) });
  await project.build();
  expect(await project.contents()).toMatchObject({ b: 'new' });
});

test('after any run of saves, the game and the file have what a clean build has', async () => {
  const { project, rez, settled } = await start();
  const random = createRandom();
  for (let step = 0; step < 60; step++) {
    const name = ['a', 'b', 'part', 'whole', 'c'][random(5)];
    if (name === 'c' && random(2)) project.remove('assets/c');
    else project.write({ [`assets/${name}`]: ['two', 'bad', `${step}`, `${step}`, `${step}`][random(5)] });
    await new Promise((resolve) => setTimeout(resolve, random(4) * random(25)));
  }
  project.write({ 'assets/whole': 'end' });
  await settled();
  const inGame = async () =>
    Object.fromEntries(await Promise.all(rez.entries.map(async ({ name }) => [name, await rez.text(name)])));
  await eventually(inGame).toEqual(await project.contents());
});
