import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { formatLock, parseLock } from '../../src/pipeline/ids/lock.js';
import { fuzz } from '../support/fuzz.js';
import { manifest, Project, ROOT } from '../support/project.js';

const SAMPLE_LOCK = readFileSync(join(ROOT, 'test/samples/pipeline-v1.lock'));

async function builtWith(names, rules = undefined, archive = '') {
  const project = new Project({
    'pipeline.yaml': manifest(rules, { archive }),
    ...Object.fromEntries(names.map((name) => [`assets/${name}`, name])),
  });
  await project.build();
  return project;
}

describe('pipeline.lock', () => {
  test('adding or removing a file renumbers no other, and an id never goes to another name', async () => {
    const project = await builtWith(['b', 'c', 'd']);
    project.remove('assets/d');
    await project.build();
    project.write({ 'assets/a': 'a' });
    await project.build();
    expect(await project.ids()).toEqual({ b: 1, c: 2, a: 4 });
    project.write({ 'assets/d': 'back' });
    await project.build();
    expect(await project.ids()).toEqual({ b: 1, c: 2, d: 3, a: 4 });
  });

  test('ids outlive a change of letter case and of the output path', async () => {
    const project = await builtWith(['b', 'c']);
    project.remove('assets/b');
    project.write({ 'assets/B': 'b', 'assets/A': 'a' });
    await project.build();
    project.write({ 'pipeline.yaml': manifest().replace('game.rez', 'moved.rez') });
    await project.build();
    expect(await project.ids('out/moved.rez')).toEqual({ B: 1, c: 2, A: 3 });
  });

  test('assigned ids step around given ones, which need no lock', async () => {
    expect(await (await builtWith(['a', 'b', 'c'], ['{ src: c, id: 2 }', 'src: "*"'])).ids()).toEqual({
      a: 1,
      c: 2,
      b: 3,
    });
    expect(existsSync((await builtWith(['a'], ['{ src: a, id: 9 }'])).path('pipeline.lock'))).toBe(false);
  });

  test('an id used twice names both files', async () => {
    const project = await builtWith(['a', 'b']);
    project.write({ 'pipeline.yaml': manifest(['{ src: a, id: 5 }', '{ src: b, id: 5 }']) });
    expect(await project.errors()).toEqual(['pipeline.yaml:6:23: assets/a and assets/b both have id 5']);
    project.write({ 'pipeline.yaml': manifest(['{ src: a }', '{ src: b, id: 1 }']) });
    expect(await project.errors()).toEqual([
      expect.stringContaining('assets/b and assets/a both have id 1; choose another'),
    ]);
    project.write({
      'pipeline.yaml': manifest(),
      'pipeline.lock': project.text('pipeline.lock').replace('"b": 2', '"b": 1'),
    });
    expect(await project.errors()).toEqual([
      expect.stringMatching(/^pipeline.lock: assets\/a and assets\/b both have id 1, as can happen in a merge/),
    ]);
  });

  test('two manifests that build at once both keep their ids', async () => {
    const names = ['x', 'y', 'z'];
    const project = new Project({
      'assets/a': 'a',
      ...Object.fromEntries(names.map((name) => [`${name}.yaml`, manifest().replace('game', name)])),
    });
    await Promise.all(names.map((name) => project.build({ manifest: project.path(`${name}.yaml`) })));
    expect(Object.keys(parse(project.text('pipeline.lock')).archives)).toEqual(names.map((name) => `out/${name}.rez`));
  });

  test('frozen fails rather than change it, and takes CRLF', async () => {
    const project = await builtWith(['a']);
    const [lock, archive] = [project.text('pipeline.lock').replaceAll('\n', '\r\n'), project.bytes()];
    project.write({ 'pipeline.lock': lock });
    await project.build({ frozen: true });
    project.write({ 'assets/new': 'new' });
    expect(await project.errors({ frozen: true })).toEqual([
      'pipeline.lock: has no id for new; build without --frozen and commit the file',
    ]);
    expect([project.text('pipeline.lock'), project.bytes()]).toEqual([lock, archive]);
  });

  test.each([
    ['<<<<<<< HEAD', 'a merge left a conflict'],
    ['version: 2', 'a newer rezkit wrote this file'],
    ['garbage', 'not part of a lock file'],
    ['    "b": 0', 'an id must be from 1'],
    ['    "a": 7', 'listed with two ids'],
  ])('a line %j is an error, and the file is kept', async (line, message) => {
    const project = await builtWith(['a']);
    const lock = `${project.text('pipeline.lock')}${line}\n`;
    project.write({ 'pipeline.lock': lock });
    expect(await project.errors()).toEqual([expect.stringMatching(`^pipeline.lock:7: .*${message}`)]);
    expect(project.text('pipeline.lock')).toBe(lock);
  });

  test('version 1 reads whole, and is YAML', () => {
    const expected = { 'out/a.rez': { 'fonts/tiny.png': 1, 'say "é": #1': 2, removed: 5 }, 'out/b.rez': { 10: 1 } };
    const lock = parseLock('pipeline.lock', SAMPLE_LOCK);
    expect(Object.fromEntries([...lock].map(([label, ids]) => [label, Object.fromEntries(ids)]))).toEqual(expected);
    expect(parse(formatLock(lock))).toEqual({ version: 1, archives: expected });
  });

  test('any text gives a lock or a BuildError', () =>
    fuzz([SAMPLE_LOCK], (bytes) => {
      try {
        parseLock('pipeline.lock', bytes);
      } catch (error) {
        if (error.name !== 'BuildError') throw error;
      }
    }));
});

describe('id files', () => {
  const ODD = [
    '__proto__',
    '"; process.exit(1); //',
    '*/ #error',
    'a\nb\u2028',
    '</script>',
    '日本',
    '1st',
    'a-b',
    'a_b',
    'back\\',
  ];
  const oddRules = ODD.map((name) => `{ src: a, name: ${JSON.stringify(name).replace('\u2028', '\\L')} }`);

  test('any name stays text', async () => {
    const project = await builtWith(['a'], oddRules, 'ids: [out/ids.mjs, out/ids.h]');
    const { ids } = createRequire(import.meta.url)(project.path('out/ids.mjs'));
    expect(Object.entries(ids)).toEqual(ODD.map((name, index) => [name, index + 1]));
    expect(project.text('out/ids.mjs')).not.toContain('</script>');
    expect(project.text('out/ids.h').split('\n').slice(2, -1)).toEqual(
      ['rProto', 'rProcessExit1', 'rError', 'rABU2028', 'rScript', 'rU65E5U672C', 'r1st', 'rAB', 'rAB_9', 'rBack'].map(
        (symbol, index) => `#define ${symbol} ${index + 1}`,
      ),
    );
    expect((await project.build()).warnings).toMatchObject([{ message: expect.stringContaining('rAB belongs to') }]);
  });

  test('given symbols win, must differ, and can be the only ones', async () => {
    const project = await builtWith(['a', 'b'], ['src: a', '{ src: b, symbol: rA }'], 'ids: out/ids.h');
    expect(project.text('out/ids.h')).toContain('#define rA_1 1\n#define rA 2\n');
    project.write({
      'pipeline.yaml': manifest(['src: a', '{ src: b, symbol: rB }'], {
        archive: 'ids: out/ids.h\nautoSymbols: false',
      }),
    });
    await project.build();
    expect(project.text('out/ids.h').match(/#define.*/g)).toEqual(['#define rB 2']);
    project.write({
      'pipeline.yaml': manifest(['{ src: a, symbol: r }', '{ src: b, symbol: r }'], { archive: 'ids: out/ids.h' }),
    });
    expect(await project.errors()).toEqual(['pipeline.yaml:7:27: assets/a and assets/b both have the symbol r']);
  });

  test('they and the lock are rewritten only when they change', async () => {
    const project = await builtWith(['a'], undefined, 'ids: [out/ids.ts, out/ids.h]');
    const stamps = () =>
      ['out/ids.ts', 'out/ids.h', 'pipeline.lock'].map(
        (name) => statSync(project.path(name), { bigint: true }).ctimeNs,
      );
    const before = stamps();
    project.write({ 'assets/a': 'edited' });
    await project.build({ cache: false });
    expect(stamps()).toEqual(before);
    project.write({ 'assets/b': 'b' });
    await project.build();
    expect(project.text('out/ids.ts')).toContain('"b": 2');
  });

  test('a misspelt resource is a compile error', async () => {
    const project = await builtWith(['level.map'], undefined, 'ids: out/ids.ts');
    mkdirSync(project.path('node_modules'));
    symlinkSync(ROOT, project.path('node_modules/rezkit'), 'junction');
    project.write({
      'package.json': '{ "type": "module" }',
      'game.ts': `import { RezFile } from 'rezkit/runtime';
import { ids, type ResourceName } from './out/ids.js';
const rez = await RezFile.open<ResourceName>('game.rez');
await rez.load('level.map');
await rez.load(ids['level.map']);
await rez.load('levle.map');
await rez.load(ids['levle.map']);`,
    });
    const tsc = [
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      'game.ts',
    ];
    const { stdout } = spawnSync(process.execPath, tsc, { cwd: project.folder, encoding: 'utf8' });
    expect(stdout.match(/^\S+\(\d+/gm)).toEqual(['game.ts(6', 'game.ts(7']);
  });
});
