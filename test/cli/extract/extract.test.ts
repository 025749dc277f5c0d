import { linkSync, lstatSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { foldPath } from '../../../src/cli/extract/file-names.js';
import { FolderLayout, foldersOf } from '../../../src/cli/extract/layout.js';
import { factsOf, fixture, SCRIPTS } from '../../pipeline/script/support.js';
import { makeArchive } from '../../support/archive.js';
import { Project } from '../../support/project.js';

const EXTRACT = ['extract', 'game.rez', '-o', 'out'];
const LEVEL = [
  { name: 'story.txt', data: 'Once' },
  { name: 'levels:one.map', data: 'One' },
];

const projectWith = (resources, files) => new Project({ 'game.rez': makeArchive(resources), ...files });
const named = (names) => names.map((name, index) => ({ name, data: `resource ${index + 1}` }));
/** Numbered as given, and laid out as the builder lays data out. */
const inNameOrder = (resources) =>
  resources
    .map((resource, index) => ({ id: index + 1, ...resource }))
    .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
const pathsFor = (names) =>
  new FolderLayout(
    names.map((name, index) => ({ id: index + 1, name })),
    [],
  ).files.map(({ path }) => path);

async function repacked(project, ...flags) {
  expect(await project.run([...EXTRACT, ...flags])).toMatchObject({ status: 0 });
  const { archives } = await project.build({ manifest: project.path('out') });
  return project.bytes(archives[0].path.slice(project.folder.length));
}

describe('unpack and repack', () => {
  test.each([...SCRIPTS, 'old-big', 'old-little'])('%s.rez survives', async (name) => {
    const original = fixture(`expected/${name}.rez`);
    const project = new Project({ 'game.rez': original });
    const facts = await factsOf(await repacked(project));
    expect(facts).toEqual(await factsOf(original));
    const listed = JSON.parse(fixture('expected/contents.json'))[`${name}.rez`];
    expect(facts.entries).toMatchObject(
      listed.map(({ id, name, sha256 }) => ({ id, name: name ?? undefined, sha256 })),
    );
    expect((await project.run(['verify', 'out/game.rez'])).status).toBe(0);
  });

  test('files lie where their names say, and an edit gets into the archive', async () => {
    const project = projectWith(LEVEL);
    await project.run(EXTRACT);
    expect(project.files('out')).toEqual(['levels/one.map', 'pipeline.yaml', 'story.txt']);
    expect(project.text('out/pipeline.yaml')).toContain('\n      - { id: 1, src: story.txt }\n');
    project.write({ 'out/levels/one.map': 'Edited' });
    await project.build({ manifest: project.path('out') });
    expect(await project.contents('out/game.rez')).toEqual({ 'story.txt': 'Once', 'levels:one.map': 'Edited' });
  });

  test('types, alignment, empty resources and names that are not UTF-8 come back byte for byte', async () => {
    const resources = [
      { id: 2, name: Uint8Array.of(0x63, 0xe9, 0x81), data: 'tea' },
      { id: 72, name: 'empty', data: '' },
      { id: 1, name: 'menu', data: 'font', type: 'font4', fixed: true },
      { id: 71, name: 'unnamed:70.bin', data: 'namesake' },
      { id: 70, data: 'nameless' },
    ];
    const project = new Project({ 'game.rez': makeArchive(resources, { align: 512 }) });
    expect(await repacked(project)).toEqual(project.bytes('game.rez'));
  });

  test.each([
    ['mixed', 'old-little'],
    ['mixed', 'old-big'],
    ['old-big', 'current'],
  ])('%s.rez can be made %s', async (name, layout) => {
    const original = fixture(`expected/${name}.rez`);
    const facts = await factsOf(await repacked(new Project({ 'game.rez': original }), '--layout', layout));
    const { entries } = await factsOf(original);
    expect(facts.layout).toBe(layout);
    expect(facts.entries).toMatchObject(entries.map(({ id, name, fixed, sha256 }) => ({ id, name, fixed, sha256 })));
  });

  test('an old archive may have an id 0, and codecs of its own', async () => {
    const resources = [{ id: 0, data: 'z'.repeat(200), deflate: true, groupType: 2 }];
    const original = makeArchive(resources, { layout: 'old-little' });
    const codecs = ['LZSS', 'RLE ', 'ZLIB'];
    const project = new Project({ 'game.rez': original });
    expect((await project.run(['extract', 'game.rez', '-o', 'first'])).stderr).toContain('--codecs');
    const bytes = await repacked(project, '--codecs', 'lzss,rle,deflate');
    expect(await factsOf(bytes, { codecs })).toEqual(await factsOf(original, { codecs }));
  });

  test('an archive inside another file is found', async () => {
    const original = fixture('expected/plain.rez');
    const project = new Project({ 'game.rez': Buffer.concat([Buffer.alloc(1001, 'MZ'), original]) });
    expect(await factsOf(await repacked(project))).toEqual(await factsOf(original));
  });
});

describe('names', () => {
  test.each([
    ['../../up.txt', 'up.txt'],
    ['/etc/passwd', 'etc/passwd'],
    ['C:\\Windows\\win.ini', 'C/Windows/win.ini'],
    ['8:story.txt', 'story.txt'],
    ['font.pal:', 'font.pal'],
    ['..', 'unnamed/1.bin'],
    ['.. /x', '.._/x'],
    ['..\u200c/x', '_..\u200c/x'],
    ['aux/Com1.txt', '_aux/_Com1.txt'],
    ['.GIT/config', '_.GIT/config'],
    ['.g\u200cit/config', '_.g\u200cit/config'],
    ['what?\n.txt', 'what__.txt'],
    ['Pipeline.yaml', 'Pipeline~1.yaml'],
    ['.rezkit/receipt', '_.rezkit/receipt'],
    [`${'é'.repeat(400)}.txt`, `${'é'.repeat(113)}.txt`],
    [`${'deep/'.repeat(200)}x`, 'x'],
  ])('%j goes to %j', (name, path) => {
    expect(pathsFor([name])).toEqual([path]);
  });

  test('namesakes are marked with their ids, and displace no other name', () => {
    expect(pathsFor(['a.txt', 'A.TXT', 'a.txt', 'a~3.txt', 'b', 'B/c'])).toEqual([
      'a.txt',
      'A~2.TXT',
      'a~3-2.txt',
      'a~3.txt',
      'b~5',
      'B/c',
    ]);
  });

  const pieces = [
    ...'aA./\\: *#[]{}(),"\'!&-~\t\n\r\x7f\x85\xa0é\u2028\ufeff',
    'e\u0301',
    '..',
    'nul',
    '1.10',
    '#fff',
    'true',
    'null',
    '.rezkit',
    'pipeline.yaml',
    'pipeline.lock',
    'game.rez',
    'x'.repeat(120),
  ];
  const name = fc.oneof(
    fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 6 }).map((parts) => parts.join('')),
    fc.string({ unit: 'grapheme', minLength: 1 }).filter((text) => !text.includes('\0')),
  );

  test('no two paths clash, and none leads upward', () => {
    fc.assert(
      fc.property(fc.array(name, { maxLength: 40, size: 'max' }), (names) => {
        const paths = pathsFor(names).map(foldPath);
        const folders = new Set(paths.flatMap(foldersOf));
        expect(new Set(paths).size).toBe(names.length);
        expect(paths.filter((path) => folders.has(path) || /(^|\/)\.*(\/|$)|[:\\]/.test(path))).toEqual([]);
      }),
    );
  });

  test('any names come back, and nothing leaves the folder', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(name, { minLength: 60, maxLength: 80 }), async (names) => {
        const project = projectWith(inNameOrder(named(names)));
        expect((await project.run(['extract', 'game.rez', '-o', 'a/b/out'])).status).toBe(0);
        const { archives } = await project.build({ manifest: project.path('a/b/out'), cache: false });
        expect(project.bytes(archives[0].path.slice(project.folder.length))).toEqual(project.bytes('game.rez'));
        expect(project.files().filter((file) => !/^a.b.out./.test(file))).toEqual(['game.rez']);
      }),
      { numRuns: 8 * Number(process.env.REZKIT_FUZZ ?? 1), endOnFailure: true },
    );
  });
});

describe('what is in the folder already', () => {
  test('unpacking twice changes nothing, even after a repack', async () => {
    const project = projectWith(LEVEL);
    await repacked(project);
    const before = project.files();
    expect((await project.run(EXTRACT)).status).toBe(0);
    expect(project.files()).toEqual(before);
  });

  test('a file that differs stops everything, unless forced', async () => {
    const project = projectWith(LEVEL, { 'out/levels/one.map': 'Own' });
    linkSync(project.path('out/levels/one.map'), project.path('twin'));
    expect(await project.run(EXTRACT)).toMatchObject({ status: 1, stderr: expect.stringMatching(/one\.map.*--force/) });
    expect([project.files('out'), project.text('out/levels/one.map')]).toEqual([['levels/one.map'], 'Own']);
    expect((await project.run([...EXTRACT, '--force'])).status).toBe(0);
    expect([project.text('out/levels/one.map'), project.text('twin')]).toEqual(['One', 'Own']);
  });

  test.each([
    ['levels', 'elsewhere', 1],
    ['story.txt', 'elsewhere/own.txt', 0],
    ['story.txt', 'elsewhere/absent.txt', 0],
    ['pipeline.yaml', 'elsewhere/absent.txt', 0],
    ['game.rez', 'elsewhere/own.txt', 0],
  ])('a link from %s to %s is never followed', async (link, target, forcedStatus) => {
    const project = projectWith(LEVEL, { 'elsewhere/own.txt': 'Own' });
    mkdirSync(project.path('out'));
    symlinkSync(project.path(target), project.path(`out/${link}`));
    await project.run(EXTRACT);
    expect(lstatSync(project.path(`out/${link}`)).isSymbolicLink()).toBe(true);
    expect((await project.run([...EXTRACT, '--force'])).status).toBe(forcedStatus);
    await project.run(['build', 'out']);
    expect([readdirSync(project.path('elsewhere')), project.text('elsewhere/own.txt')]).toEqual([['own.txt'], 'Own']);
  });

  test.each(['out', 'out/levels', 'out/story.txt/own'])('a file at %s is kept, even when forced', async (file) => {
    const project = projectWith(LEVEL, { [file]: 'Own' });
    expect((await project.run([...EXTRACT, '--force'])).status).toBe(1);
    expect([project.files(), project.text(file)]).toEqual([['game.rez', file], 'Own']);
  });

  test("the user's manifest and the archive itself are never replaced", async () => {
    const project = projectWith(inNameOrder([...LEVEL, { name: 'GAME.rez', data: 'Inner' }]), {
      'pipeline.yaml': 'Own',
    });
    const original = project.bytes('game.rez');
    const { stderr } = await project.run(['extract', 'game.rez', '-o', '.', '--force']);
    expect(stderr).toContain('game.yaml: give this to "rezkit build"');
    await project.build({ manifest: project.path('game.yaml') });
    expect(project.text('pipeline.yaml')).toBe('Own');
    expect([project.bytes('game.rez'), project.bytes('game.repacked.rez')]).toEqual([original, original]);
  });
});

describe('bad input', () => {
  test('every damaged resource is named, the others are saved, and a repack does not lose them silently', async () => {
    const bytes = Buffer.from(makeArchive(named(['a', 'b', 'c', 'd'])));
    bytes[bytes.indexOf('resource 1')] ^= 1;
    const project = new Project({ 'game.rez': bytes.subarray(0, bytes.indexOf('resource 4') + 2) });
    const { status, stderr } = await project.run(EXTRACT);
    expect(status).toBe(1);
    expect(stderr).toMatch(/resource 1 \("a"\) is damaged\n.*resource 4 \("d"\) is cut short/);
    expect(project.files('out')).toEqual(['b', 'c', 'pipeline.yaml']);
    expect(await project.errors({ manifest: project.path('out') })).toHaveLength(2);
  });

  test('a patch is unpacked, with a warning that it is one', async () => {
    const project = new Project({ 'old.rez': makeArchive(LEVEL.slice(0, 1)), 'new.rez': makeArchive(LEVEL) });
    await project.run(['diff', 'old.rez', 'new.rez', '-o', 'game.rez']);
    expect(await project.run(EXTRACT)).toMatchObject({ status: 0, stderr: expect.stringContaining('is a patch') });
    expect(project.text('out/levels/one.map')).toBe('One');
  });

  test('what is no archive makes no folder', async () => {
    const project = new Project({ 'game.rez': 'hello' });
    expect((await project.run(EXTRACT)).status).toBe(1);
    expect(readdirSync(project.folder)).toEqual(['game.rez']);
    expect((await project.run([...EXTRACT, '--layout', 'ancient'])).status).toBe(2);
  });
});
