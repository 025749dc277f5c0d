import { spawn } from 'node:child_process';
import { statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixture } from '../../pipeline/script/support.js';
import { finished, Project, ROOT } from '../../support/project.js';

const GAME = { 'data/game.rezscript': 'OUTPUTNAME game.rez\r\nLOAD a.txt\r\n', 'data/a.txt': 'A' };

const makerez = ({ folder }, ...args) =>
  finished(spawn(process.execPath, [join(ROOT, 'dist/builder/makerez.cjs'), ...args], { cwd: folder }));

test('it builds a script quietly, beside the script', async () => {
  const project = new Project(GAME);
  expect(await makerez(project, 'data/game.rezscript')).toMatchObject({ status: 0, stdout: '', stderr: '' });
  expect(await project.contents('data/game.rez')).toEqual({ 'a.txt': 'A' });
});

test('-V reports and -Z builds anew, in either case and place', async () => {
  const project = new Project(GAME);
  expect((await makerez(project, '-v', 'data/game.rezscript')).stderr).toContain('built a.txt');
  expect((await makerez(project, 'data/game.rezscript', '-V')).stderr).toContain('0 built');
  expect((await makerez(project, '-Z', '-V', 'data/game.rezscript')).stderr).toContain('1 built');
});

test('an archive that was already right gets a new time stamp, for make', async () => {
  const project = new Project(GAME);
  await makerez(project, 'data/game.rezscript');
  utimesSync(project.path('data/game.rez'), 0, 0);
  await makerez(project, 'data/game.rezscript');
  const [archive, source] = ['data/game.rez', 'data/a.txt'].map((name) => statSync(project.path(name)).mtimeMs);
  expect(archive).toBeGreaterThan(source);
});

test.each([
  ['game.rez', 'game', Buffer.alloc(0)],
  ['game', 'game-unpacked', Buffer.from('MZ\x90\0\0\0')],
])('it unpacks %s into %s', async (file, folder, front) => {
  const project = new Project({ [file]: Buffer.concat([front, fixture('expected/lzss.rez')]) });
  expect((await makerez(project, file)).status).toBe(0);
  expect(project.bytes(`${folder}/levels/one.map`)).toEqual(fixture('levels/one.map'));
});

test.each([
  [['-h'], 0, 'Usage: makerez'],
  [['-help'], 0, 'Usage: makerez'],
  [[], 2, 'name a script'],
  [['-Q', 'bad.rezscript'], 2, 'unknown option -Q'],
  [['bad.rezscript'], 1, 'bad.rezscript:1: gone.txt does not exist'],
  [['gone.rezscript'], 1, 'gone.rezscript: it does not exist'],
  [['bad.rez'], 1, 'not a RezFile archive'],
])('makerez %j exits with %i', async (args, status, text) => {
  const result = await makerez(new Project({ 'bad.rezscript': 'LOAD gone.txt', 'bad.rez': 'hello' }), ...args);
  expect(result.status).toBe(status);
  expect(result.stdout + result.stderr).toContain(text);
});
