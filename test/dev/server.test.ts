import { describe, expect, test } from 'vitest';
import { eventually, listen, request, serve } from '../support/dev-servers.js';
import { manifest, Project } from '../support/project.js';

const FILES = { 'pipeline.yaml': manifest(), 'assets/a': 'a', 'assets/b': 'b' };
const ARCHIVE = '/out/game.rez';

async function start(files = FILES, options = undefined) {
  const project = new Project(files);
  const server = await serve(project, options);
  const get = (path, headers) => request(server.url, path, headers);
  const status = async (query = '') => JSON.parse((await get(`/status.json${query}`)).body);
  return { project, server, get, status };
}

describe('archives', () => {
  test('are served whole, by range and by validator', async () => {
    const { project, get } = await start();
    const bytes = project.bytes();
    const size = bytes.length;
    const { body, headers } = await get(ARCHIVE);
    expect(body).toEqual(bytes);
    for (const [range, start, end] of [
      ['4-9', 4, 9],
      ['10-', 10, size - 1],
      ['-4', size - 4, size - 1],
      ['-99999', 0, size - 1],
      ['5-99999999999999999999999', 5, size - 1],
    ]) {
      expect(await get(ARCHIVE, { range: `bytes=${range}`, 'if-range': headers.etag })).toMatchObject({
        status: 206,
        headers: { 'content-range': `bytes ${start}-${end}/${size}`, etag: headers.etag },
        body: bytes.subarray(start, end + 1),
      });
    }
    for (const [extra, status] of [
      [{ range: `bytes=${size}-` }, 416],
      [{ range: 'bytes=-0' }, 416],
      [{ range: 'bytes=9-4' }, 200],
      [{ range: 'bytes=0-1,4-5' }, 200],
      [{ range: 'bytes=0-1', 'if-range': '"old"' }, 200],
      [{ 'if-none-match': `"x", W/${headers.etag}` }, 304],
      [{ 'if-match': '"old"' }, 412],
      [{ method: 'PUT' }, 405],
    ])
      expect([extra, (await get(ARCHIVE, extra)).status]).toEqual([extra, status]);
  });

  test('may lie outside the project, and have any name', async () => {
    const yaml = manifest().replace('out/game.rez', '"../my out/é #1%.rez"');
    const files = { 'game/pipeline.yaml': yaml, 'game/assets/a': 'a' };
    const { server, status } = await start(files, { args: ['game'] });
    const [{ url }] = (await status()).archives;
    expect(server.log).toContain(`${server.url}my%20out/%C3%A9%20%231%25.rez`);
    expect((await fetch(new URL(url, server.url))).status).toBe(200);
  });

  test('of an earlier run are served if the first build fails, unless they are no archives', async () => {
    const project = new Project({ ...FILES, 'notes.txt': 'private' });
    await project.build();
    project.write({ 'pipeline.yaml': `${manifest(['{ src: gone }'])}  - { output: notes.txt, assets: [] }\n` });
    const { url } = await serve(project);
    expect((await request(url, ARCHIVE)).body).toEqual(project.bytes());
    expect((await request(url, '/notes.txt')).status).toBe(404);
  });
});

describe('the status', () => {
  test('answers a waiting request with the resources that changed', async () => {
    const { project, status } = await start();
    for (const [edit, changes] of [
      [() => project.write({ 'assets/a': 'new' }), { changed: [{ id: 1, name: 'a' }] }],
      [() => project.write({ 'assets/c': 'c' }), { added: [{ id: 3, name: 'c' }] }],
      [() => project.remove('assets/b'), { removed: [{ id: 2, name: 'b' }] }],
    ]) {
      const before = await status();
      const next = status(`?after=${before.revision}`);
      edit();
      const [archive] = (await next).archives;
      expect(archive.changes).toEqual({ changed: [], added: [], removed: [], ...changes });
      expect(archive.etag).not.toBe(before.archives[0].etag);
    }
  });

  test('has the error, and the last good archive, until it is mended', async () => {
    const { project, status } = await start();
    const { archives } = await status();
    project.write({ 'pipeline.yaml': manifest(['{ src: gone }']) });
    await eventually(status).toMatchObject({
      archives,
      errors: [{ where: expect.stringContaining('pipeline.yaml:5'), message: expect.stringContaining('gone') }],
    });
    project.write(FILES);
    await eventually(status).toMatchObject({ errors: [] });
  });

  test('keeps at most three requests of one browser waiting', async () => {
    const { project, get, status } = await start();
    const path = `/status.json?after=${(await status()).revision}`;
    const answers = [];
    const all = Array.from({ length: 8 }, async () => answers.push((await get(path)).status));
    await eventually(() => answers.length).toBe(5);
    project.write({ 'assets/a': 'new' });
    await Promise.all(all);
    expect(answers).toEqual([204, 204, 204, 204, 204, 200, 200, 200]);
  });
});

describe('access', () => {
  test('nothing but the page and the archives is served', async () => {
    const { server, get } = await start();
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    expect((await get('/')).headers['content-security-policy']).toContain("default-src 'none'");
    const paths = ['/pipeline.yaml', '/assets/a', '/out/', '/../package.json', '/%2e%2e/schema.json', '/%', '/%00'];
    for (const path of [...paths, '//out/game.rez', '/__proto__', '/out/../pipeline.yaml'])
      expect([path, (await get(path)).status]).toEqual([path, 404]);
  });

  test('foreign hosts and origins are refused, unless allowed', async () => {
    const { get } = await start(FILES, { args: ['--allow', 'Studio.test, https://play.test:8443'] });
    const refused = [
      ...['foreign.test', 'localhost.foreign.test', '127.0.0.1.foreign.test', 'a@localhost'].map((host) => ({ host })),
      ...['http://foreign.test', 'null', 'http://localhost.foreign.test'].map((origin) => ({ origin })),
    ];
    for (const path of ['/', '/status.json', ARCHIVE]) {
      for (const headers of refused) {
        const response = await get(path, headers);
        expect([headers, response.status, response.headers['access-control-allow-origin']]).toEqual([
          headers,
          403,
          undefined,
        ]);
      }
    }
    for (const host of ['localhost:1', '[::1]:1', 'game.localhost', 'studio.test'])
      expect([host, (await get(ARCHIVE, { host })).status]).toEqual([host, 200]);
    for (const origin of ['http://localhost:5173', 'http://127.0.0.1:8000', 'https://play.test:8443'])
      expect((await get(ARCHIVE, { origin })).headers['access-control-allow-origin']).toBe(origin);
  });
});

describe('the command', () => {
  test('says when the port is taken', async () => {
    const { port } = new URL(await listen(() => {}));
    const { status, stderr } = await new Project(FILES).run(['watch', '--serve', '--port', port]);
    expect([status, stderr]).toEqual([1, expect.stringContaining(`port ${port} is in use`)]);
  });

  test.each([
    ['--port', '70000'],
    ['--host', ''],
    ['--allow', '*'],
  ])('refuses %s "%s"', async (...flag) => {
    expect((await new Project(FILES).run(['watch', ...flag])).status).toBe(2);
  });

  test('ends on Ctrl-C although a request is waiting', async () => {
    const { server, status } = await start();
    const waiting = status(`?after=${(await status()).revision}`).catch(() => 'cut off');
    await status();
    expect([await server.stop(), await waiting]).toEqual([0, 'cut off']);
  });
});
