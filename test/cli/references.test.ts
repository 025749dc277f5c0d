// Groups and references, on their way through each command.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { hotReload } from '../../src/runtime/live/index.js';
import { mount, RezFile } from '../../src/runtime/rez/index.js';
import { makeArchive } from '../support/archive.js';
import { eventually, serve } from '../support/dev-servers.js';
import { manifest, Project, ROOT } from '../support/project.js';

const RULES = [
  '{ src: z.map, group: "level 1", references: [tiles.png, a.map, dlc/boss.png, hidden, "404"] }',
  '{ src: a.map, group: boot, references: z.map }',
  '{ src: tiles.png, group: "level 1" }',
  '{ src: hidden, id: 50, keepNames: false }',
  '{ src: "**/*" }',
];
const SOURCES = { 'z.map': 'z'.repeat(99), 'a.map': 'a', 'tiles.png': 't', hidden: 'h', 404: 'x', copy: 't' };

const gameManifest = (rules, archive = '') => manifest(rules, { archive: `external: dlc/boss.png\n${archive}` });
const relationsOf = ({ entries }) => entries.map(({ id, group, references }) => ({ id, group, references }));
const namesOf = (entries) => entries.map(({ name }) => name);

async function built(archive) {
  const sources = Object.entries(SOURCES).map(([name, data]) => [`assets/${name}`, data]);
  const project = new Project({ 'pipeline.yaml': gameManifest(RULES, archive), ...Object.fromEntries(sources) });
  await project.build();
  return project;
}

async function expectToRepackExactly(bytes) {
  const project = new Project({ 'game.rez': bytes });
  expect(await project.run(['extract', 'game.rez', '-o', 'out'])).toMatchObject({ status: 0 });
  await project.build({ manifest: project.path('out') });
  expect(project.bytes()).toEqual(Buffer.from(bytes));
  return project.text('out/pipeline.yaml');
}

test('list gives type, group and references', async () => {
  const project = await built();
  const list = JSON.parse((await project.run(['list', 'out/game.rez', '--json'])).stdout);
  expect(list.find(({ name }) => name === 'z.map')).toMatchObject({
    type: 'raw',
    group: 'level 1',
    references: ['tiles.png', 'a.map', 'dlc/boss.png', 50, '404'],
  });
  expect(list.at(-1)).toMatchObject({ name: null, group: null, references: [] });
  expect((await project.run(['list', 'out/game.rez'])).stdout).toMatch(/group +name\n.*boot +a\.map/s);
});

describe('extract and a build give the same bytes', () => {
  test.each(['', 'layout: old-big\ncompress: lzss', 'align: 64', 'order: id'])('with %j', async (archive) => {
    const text = await expectToRepackExactly((await built(archive)).bytes());
    expect(text).toContain('external: dlc/boss.png');
    expect(text.includes('order: id')).toBe(archive === 'order: id');
  });

  test('where names differ only in case', async () => {
    await expectToRepackExactly(
      makeArchive([
        { name: 'a', data: '1' },
        { name: 'A', data: '2' },
        { name: 'b', data: '3', references: ['A', 'a'] },
      ]),
    );
  });

  test('where the data lies in order of id, as the first release wrote it', async () => {
    await expectToRepackExactly(makeArchive([{ name: 'z', data: '1' }, { data: '2' }, { name: 'a', data: '3' }]));
  });

  test('for the sample of the format', async () => {
    await expectToRepackExactly(readFileSync(join(ROOT, 'test/samples/archive-v1-references.rez')));
  });
});

describe('diff and mount', () => {
  test('carry a change of nothing but a group or references', async () => {
    const resources = [
      { name: 'a', data: 'data of a', group: 'boot' },
      { name: 'b', data: 'data of b', references: ['a', 3] },
      { name: 'c', data: 'data of c', references: ['a', 'b'] },
      { name: 'd', data: 'data of d', group: 'boot', references: ['a'] },
    ];
    const edits = [{ group: undefined }, { group: 'x', references: [...'acdef'] }, { references: ['b', 'a'] }];
    const project = new Project({
      'old.rez': makeArchive(resources),
      'new.rez': makeArchive(resources.map((resource, at) => ({ ...resource, ...edits[at] }))),
    });
    const { stdout } = await project.run(['diff', 'old.rez', 'new.rez', '-o', 'patch.rez']);
    expect(stdout.split('\n').slice(0, 4)).toEqual([
      'moved    #1 a (was in group boot)',
      'moved    #2 b (was in no group; now needs c, d, e and 1 more; no longer needs #3)',
      'moved    #3 c (needs the same in another order)',
      '0 added, 0 removed, 0 changed, 3 moved, 1 unchanged',
    ]);
    expect(project.bytes('patch.rez').includes('data of')).toBe(false);
    const rez = await project.open('old.rez');
    expect(namesOf((await mount(rez, project.bytes('patch.rez'))).changed)).toEqual(['a', 'b', 'c']);
    expect(relationsOf(rez)).toEqual(relationsOf(await project.open('new.rez')));
  });

  test("keep a group's data together in a patch, which verifies though it needs its base", async () => {
    const project = await built();
    project.write({ 'old.rez': project.bytes(), 'assets/z.map': 'Z', 'assets/tiles.png': 'T', 'assets/copy': 'C' });
    await project.build();
    await project.run(['diff', 'old.rez', 'out/game.rez', '-o', 'patch.rez']);
    const { entries } = await project.open('patch.rez');
    expect(namesOf(entries.toSorted((a, b) => a.offset - b.offset))).toEqual(['tiles.png', 'z.map', 'copy']);
    expect((await project.run(['verify', 'patch.rez'])).status).toBe(0);
    await project.run(['extract', 'patch.rez', '-o', 'unpacked']);
    expect((await project.build({ manifest: project.path('unpacked') })).archives[0].resources).toBe(3);
  });

  test("a mod's replacement keeps the game's group and brings its own references", async () => {
    const rez = await RezFile.open(makeArchive([{ name: 'map', data: 'm', group: 'boot', references: ['old'] }]));
    const mod = [
      { name: 'tiles', data: 't', group: 'extra' },
      { name: 'map', data: 'M', references: ['tiles'] },
    ];
    await mount(rez, makeArchive(mod));
    expect([rez.entry('map'), rez.entry('tiles')]).toMatchObject([
      { group: 'boot', references: ['tiles'] },
      { group: 'extra', references: [] },
    ]);
  });
});

test('hot reload reports a change of nothing but a group or references', async () => {
  const project = await built();
  const url = `${(await serve(project)).url}out/game.rez`;
  const rez = await RezFile.open(url);
  const reported = [];
  const live = hotReload(rez, url, ({ changed }) => reported.push(...namesOf(changed)));
  onTestFinished(() => live.close());
  await live.ready;

  const regrouped = RULES.with(2, '{ src: tiles.png, group: art }');
  project.write({ 'pipeline.yaml': gameManifest(regrouped) });
  await eventually(() => reported).toEqual(['tiles.png']);
  project.write({ 'pipeline.yaml': gameManifest(regrouped.with(1, '{ src: a.map, group: boot, references: copy }')) });
  await eventually(() => reported).toEqual(['tiles.png', 'a.map']);
  expect([rez.entry('tiles.png').group, rez.entry('a.map').references]).toEqual(['art', ['copy']]);
});

describe('verify', () => {
  const verify = (bytes) => new Project({ 'a.rez': bytes }).run(['verify', 'a.rez']);
  const WHOLE = Buffer.from(makeArchive([{ name: 'a', data: 'x', group: 'boot', references: ['a', 'elsewhere'] }]));

  test('mentions what other archives must supply', async () => {
    const stdout = expect.stringContaining('1 resource that it needs from other archives (elsewhere)');
    expect(await verify(WHOLE)).toMatchObject({ status: 0, stdout });
  });

  test.each(['boot', 'elsewhere', 'GRUP', 'REFS'])('notices a flipped bit in %s', async (text) => {
    const at = WHOLE.indexOf(text);
    expect(await verify(WHOLE.with(at, WHOLE[at] ^ 1))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('damaged'),
    });
  });

  test('notices a reference to an id that is not there', async () => {
    const stderr = expect.stringContaining('Resource a needs resource 9, which the archive lacks');
    expect(await verify(makeArchive([{ name: 'a', data: 'x', references: [9] }]))).toMatchObject({ status: 1, stderr });
  });
});
