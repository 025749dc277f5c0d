// Assets that would go missing, or change their ids, while the build still succeeds.
import { symlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Disk } from '../../src/pipeline/disk/disk.js';
import { asListed } from '../../src/pipeline/disk/letter-case.js';
import { manifest, Project, plugin } from '../support/project.js';

const LFS = `version https://git-lfs.github.com/spec/v1\noid sha256:${'ab'.repeat(32)}\nsize 12345\n`;

const warningsOf = async (project) =>
  (await project.build()).warnings.map(({ file, message }) => `${basename(file)}: ${message}`);

describe.each([
  ['Git LFS', LFS, 'git lfs pull'],
  ['Git LFS with CRLF', LFS.replaceAll('\n', '\r\n'), 'git lfs pull'],
  ['git-annex', '/annex/objects/SHA256E-s5--abc.png\n', 'git annex get'],
])('a pointer of %s', (_, pointer, remedy) => {
  const projectWith = (rule) =>
    new Project({
      'pipeline.yaml': manifest([rule], { top: 'plugins: [./read.mjs, ./join.mjs]' }),
      'read.mjs': plugin('read', "transform: (_, __, context) => context.read('hero.png')"),
      'join.mjs': plugin('join', 'combine: ([source]) => source.read()'),
      'assets/hero.png': pointer,
      'assets/other': '',
    });

  test('gives a warning on every build if it is stored', async () => {
    const project = projectWith('src: hero.png');
    for (let builds = 0; builds < 2; builds++)
      expect(await warningsOf(project)).toEqual([expect.stringMatching(`^hero.png: .*${remedy}`)]);
  });

  test.each(['{ src: hero.png, use: palette }', '{ src: other, use: read }', '{ src: hero.png, use: join }'])(
    'fails %s',
    async (rule) => {
      expect(await projectWith(rule).errors()).toEqual([expect.stringMatching(`hero.png.*${remedy}`)]);
    },
  );
});

test.skipIf(process.platform === 'win32')('a link that leads nowhere is named, unless no rule wants it', async () => {
  const project = new Project({ 'pipeline.yaml': manifest(['src: "**/*.png"']), 'assets/a.png': 'x' });
  for (const name of ['hero.png', 'notes.txt', 'folder']) symlinkSync('gone', project.path(`assets/${name}`));
  expect((await warningsOf(project)).map((line) => line.split(',')[0]).sort()).toEqual([
    'folder: is left out',
    'hero.png: is left out',
  ]);
});

test('a file that iCloud has taken away is named', async () => {
  const project = new Project({ 'pipeline.yaml': manifest(), 'assets/a': 'x', 'assets/.hero.png.icloud': '' });
  expect(await warningsOf(project)).toEqual([expect.stringMatching(/^hero.png: .*iCloud/)]);
});

test("4913 is an asset, unless it looks like Vim's probe", async () => {
  const files = { 'assets/full/4913': 'x', 'assets/row/4912': '', 'assets/row/4913': '', 'assets/vim/4913': '' };
  const project = new Project({ 'pipeline.yaml': manifest(), ...files });
  await project.build();
  expect(Object.keys(await project.ids())).toEqual(['full/4913', 'row/4912', 'row/4913']);
});

test("a path is compared with its folders' own spelling", () => {
  const project = new Project({ 'Art/Hero.PNG': '' });
  expect(asListed(new Disk(), project.folder, project.path('art/hero.png'))).toBe(project.path('Art/Hero.PNG'));
});

describe('the lock', () => {
  async function built() {
    const project = new Project({ 'pipeline.yaml': manifest(), 'assets/b': 'x' });
    await project.build();
    project.write({ 'assets/a': 'x' });
    await project.build();
    return project;
  }

  test.each([
    ['a document mark', (text) => `---\n${text}...\n`],
    ['a comment after the version', (text) => text.replace('version: 1', 'version: 1 # do not edit')],
    ['its keys sorted', (text) => `${text.replace('version: 1\n', '')}version: 1\n`],
  ])('may have %s', async (_, edit) => {
    const project = await built();
    project.write({ 'pipeline.lock': edit(project.text('pipeline.lock')) });
    expect(await warningsOf(project)).toEqual([]);
    expect(await project.ids()).toEqual({ b: 1, a: 2 });
  });

  test.each(['', '\n', 'version: 1\narchives:\n'])('gives a warning when it is emptied to %j', async (text) => {
    const project = await built();
    project.write({ 'pipeline.lock': text });
    expect(await warningsOf(project)).toEqual([expect.stringMatching(/^pipeline.lock: .*version control/)]);
  });

  test('loses no id if the advice on a merge conflict is followed', async () => {
    const project = await built();
    const conflict = '<<<<<<< ours\n    "c": 3\n=======\n    "d": 4\n>>>>>>> theirs\n';
    project.write({ 'pipeline.lock': project.text('pipeline.lock') + conflict, 'assets/c': 'x', 'assets/d': 'x' });
    expect(await project.errors()).toEqual([expect.stringContaining('keep the lines of both sides')]);
    project.write({ 'pipeline.lock': project.text('pipeline.lock').replace(/^[<=>]{7}.*\n/gm, '') });
    await project.build();
    expect(await project.ids()).toEqual({ b: 1, a: 2, c: 3, d: 4 });
  });
});

test.each([
  ['brackets', `archives: ${'['.repeat(200_000)}`],
  ['braces', `archives: ${'{ a: '.repeat(200_000)}`],
  ['dashes', `archives:\n${'- '.repeat(200_000)}a`],
])('a manifest of endless %s is refused by its limit', async (_, text) => {
  expect(await new Project({ 'pipeline.yaml': text }).errors()).toEqual([
    expect.stringContaining('more than 100 deep'),
  ]);
});
