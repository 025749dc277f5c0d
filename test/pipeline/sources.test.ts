import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { manifest, Project } from '../support/project.js';

const named = (...names) => Object.fromEntries(names.map((name) => [`assets/${name}`, name]));
const onLinux = test.runIf(process.platform === 'linux');

async function namesFrom(rules, files) {
  const project = new Project({ 'pipeline.yaml': manifest(rules), ...files });
  await project.build();
  return Object.keys(await project.contents());
}

test('a literal always makes a resource; a glob takes what is left', async () => {
  const rules = [
    '{ src: a.txt, name: first }',
    '{ src: "*.txt" }',
    '{ src: a.txt, name: again }',
    '{ src: "**/*", exclude: ["**/*.psd", old] }',
  ];
  expect(await namesFrom(rules, named('a.txt', 'b.txt', 'c/d.txt', 'c/e.psd', 'old/f'))).toEqual([
    'first',
    'b.txt',
    'again',
    'c/d.txt',
  ]);
});

test('what one rule excludes is left for the next', async () => {
  expect(await namesFrom(['{ src: "*", exclude: a }', '{ src: "*" }'], named('a', 'b'))).toEqual(['b', 'a']);
});

test('globs leave out dot files and leftovers, unless they spell them out', async () => {
  const files = named(
    'a',
    '.hidden',
    '.git/HEAD',
    'a~',
    '#a#',
    'a.swp',
    'a.tmp',
    'a.tmp.123',
    'a.bak',
    'x/Thumbs.db',
    'desktop.ini',
    'ship.blend@',
    'ship.blend1',
    'a___jb_tmp___',
    'node_modules/m/i.js',
  );
  expect(await namesFrom(undefined, files)).toEqual(['a']);
  expect(await namesFrom(['src: [".h*", "*.bak", .git/HEAD]'], files)).toEqual(['.hidden', 'a.bak', '.git/HEAD']);
});

test("globs leave out rezkit's own files", async () => {
  const project = new Project({
    'pipeline.yaml': manifest(undefined, { archive: 'ids: [out/game.ts]' }).replace('root: assets', 'root: .'),
    a: 'a',
  });
  await project.build();
  await project.build({ cache: false });
  expect(await project.contents()).toEqual({ a: 'a' });
});

test('brackets and parentheses in names are no glob', async () => {
  const files = named('map[1].txt', 'map1.txt', 'art (old)/a.png', 'art old/b.png', '[x]/c');
  expect(await namesFrom(['src: "map[1].txt"', 'src: art (old)/*.png', 'src: "[x]"'], files)).toEqual([
    'map[1].txt',
    'art (old)/a.png',
    '[x]/c',
  ]);
});

test('names are in normal form C, in an order that no locale changes', async () => {
  const files = named('e\u0301', 'z', 'B', 'a', 'a\u0301/x');
  expect(await namesFrom(['src: á/x', 'src: "*"'], files)).toEqual(['á/x', 'B', 'a', 'z', 'é']);
});

onLinux('links are followed, a loop ends, and a pipe is no file', async () => {
  const project = new Project({ 'pipeline.yaml': manifest(), 'elsewhere/b': 'b', ...named('sub/a') });
  symlinkSync('..', project.path('assets/sub/up'));
  symlinkSync('self', project.path('assets/self'));
  symlinkSync('../elsewhere', project.path('assets/linked'));
  symlinkSync('sub/a', project.path('assets/alias'));
  execFileSync('mkfifo', [project.path('assets/pipe')]);
  await project.build();
  expect(await project.contents()).toEqual({ alias: 'sub/a', 'linked/b': 'b', 'sub/a': 'sub/a' });
});

onLinux.each([
  ['Hero.png', 'hero.png'],
  ['e\u0301', 'é'],
  ['a/b', 'a:b'],
])('%s and %s are one name to a game', async (first, second) => {
  const [error] = await new Project({ 'pipeline.yaml': manifest(), ...named(first, second) }).errors();
  expect(error).toContain(`assets/${first} and assets/${second}`);
});

onLinux('a name in the wrong letter case is pointed out', async () => {
  const project = new Project({ 'pipeline.yaml': manifest(['src: art/hero.png']), ...named('Art/Hero.PNG') });
  expect(await project.errors()).toEqual([
    'pipeline.yaml:5:14: art/hero.png does not exist; on disk it is spelt Art/Hero.PNG',
  ]);
});

test('a glob that matches nothing is a warning', async () => {
  const { warnings } = await new Project({
    'pipeline.yaml': manifest(['src: "*.mod"', 'src: a']),
    ...named('a'),
  }).build();
  expect(warnings).toMatchObject([{ line: 5, column: 14, message: '*.mod matches no file' }]);
});

test('one name cannot serve a glob of several files', async () => {
  const project = new Project({ 'pipeline.yaml': manifest(['{ src: "*", name: x }']), ...named('a', 'b') });
  expect(await project.errors()).toEqual([
    'pipeline.yaml:5:21: "name" suits one file, but this rule takes both a and b',
  ]);
});

test('a leading ! excludes in src, and makes an exception in exclude', async () => {
  const files = named('a.png', 'b.psd', 'art/c.png', 'art/d.png', '!e');
  expect(await namesFrom(['src: ["**/*.p*", "!**/*.psd", "!e"]'], files)).toEqual([
    'a.png',
    'art/c.png',
    'art/d.png',
    '!e',
  ]);
  expect(await namesFrom(['{ src: "**/*.p*", exclude: [art, "!art/d.png"] }'], files)).toEqual([
    'a.png',
    'art/d.png',
    'b.psd',
  ]);
});

test('spelling out one kind of leftover lets in no other', async () => {
  const files = named('a.bak', 'a.psd', 'a.tmp', 'node_modules/b.bak', '4913/c.psd');
  expect(await namesFrom(['src: "**/*.{bak,psd,t*}"'], files)).toEqual(['4913/c.psd', 'a.bak', 'a.psd']);
});

test('an absolute glob gives names under the root', async () => {
  const project = new Project(named('sub/a'));
  project.write({ 'pipeline.yaml': manifest([`src: '${project.path('assets/sub')}/*'`]) });
  await project.build();
  expect(await project.contents()).toEqual({ 'sub/a': 'sub/a' });
});

onLinux('an archive does not pack itself through a link', async () => {
  const project = new Project({ 'pipeline.yaml': manifest(), ...named('built/a') });
  symlinkSync('assets/built', project.path('out'));
  await project.build();
  await project.build({ cache: false });
  expect(await project.contents()).toEqual({ 'built/a': 'built/a' });
});
