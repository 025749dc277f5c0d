import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { RezFile } from '../../src/runtime/rez/rez-file.js';
import { manifest, Project, plugin, ROOT } from '../support/project.js';

/** Each line of a source is the name of something that it needs. */
const NEEDS = plugin('needs', "transform: (source) => ({ data: source, references: text(source).split('\\n') })");
const top = 'plugins: [./p.mjs]';

const referencesOf = (rez) =>
  Object.fromEntries(rez.entries.map(({ id, name, references }) => [name ?? id, references]));
const fileOrder = (rez) => rez.entries.toSorted((a, b) => a.offset - b.offset || a.id - b.id).map(({ name }) => name);

function needing(files, archive) {
  const rules = ['{ src: "*.map", use: needs }', '{ src: "**/*" }'];
  return new Project({ 'pipeline.yaml': manifest(rules, { top, archive }), 'p.mjs': NEEDS, ...files });
}

describe('references', () => {
  const MAPS = {
    'assets/a.map': 'b.map\nTILES\\grass.png\ntiles/grass.png',
    'assets/b.map': 'a.map',
    'assets/tiles/grass.png': 'g',
  };

  test.each(['current', 'old-big'])(
    'are stored as the archive spells them, cycles too, in the %s layout',
    async (layout) => {
      const project = needing(MAPS, `layout: ${layout}\ncompress: none`);
      await project.build();
      expect(referencesOf(await project.open())).toEqual({
        'a.map': ['b.map', 'tiles/grass.png'],
        'b.map': ['a.map'],
        'tiles/grass.png': [],
      });
    },
  );

  test('are ids where the archive keeps no names', async () => {
    const project = needing(MAPS, 'keepNames: false');
    await project.build();
    expect(referencesOf(await project.open())).toEqual({ 1: [2, 3], 2: [1], 3: [] });
    expect(project.bytes().includes('REFS')).toBe(true);
  });

  test.each([
    ['tiles/gras.png', 'a slip'],
    ['art/old/grass.png', 'another folder'],
    ['tiles/grassland-2.png', 'nothing very near'],
  ])('to %s fail, with both ends and the nearest name (%s)', async (name) => {
    expect(await needing({ ...MAPS, 'assets/b.map': name }).errors()).toEqual([
      `${join('assets/b.map')}: "b.map" refers to "${name}", which no archive of this manifest has; the nearest name is "tiles/grass.png"`,
    ]);
  });

  test('are checked again when the target goes, though their source is cached', async () => {
    const project = needing(MAPS);
    await project.build();
    project.remove('assets/tiles');
    expect((await project.errors())[0]).toContain('"a.map" refers to');
  });

  test('may lead to another archive, or to a name in "external", and a rule may add its own', async () => {
    const project = new Project({
      'pipeline.yaml': `archives:
  - { output: out/game.rez, external: dlc.png, assets: [{ src: a, references: [b, dlc.png, 7, 404] }, { src: c, id: 7 }, { src: "404" }] }
  - { output: out/common.rez, assets: [{ src: b }] }`,
      ...{ a: 'a', b: 'b', c: 'c', 404: 'x' },
    });
    await project.build();
    expect((await project.open()).entry('a').references).toEqual(['b', 'dlc.png', 'c', '404']);
    project.write({ 'pipeline.yaml': project.text('pipeline.yaml').replace('external: dlc.png, ', '') });
    expect(await project.errors()).toEqual([expect.stringMatching(/^pipeline.yaml:2:\d+: "a" refers to "dlc.png"/)]);
  });

  test('that are no list of names are refused', async () => {
    const project = needing({
      ...MAPS,
      'p.mjs': plugin('needs', "transform: (data) => ({ data, references: 'b.map' })"),
    });
    expect((await project.errors())[0]).toContain(`"references" must be a list of resource names`);
  });
});

describe('groups', () => {
  const FILES = Object.fromEntries(['z1', 'a2', 'y1', 'm', 'b2', 'c'].map((name) => [`assets/${name}`, name]));
  const GROUPED = manifest(['{ src: "*2", group: two }', '{ src: "*1", group: one }', '{ src: "*" }']);

  test('lie together, then the rest in order of name, and no id changes', async () => {
    const project = new Project({ 'pipeline.yaml': manifest(['{ src: m }', '{ src: "*" }']), ...FILES });
    await project.build();
    const ids = await project.ids();
    expect(fileOrder(await project.open())).toEqual(['a2', 'b2', 'c', 'm', 'y1', 'z1']);
    project.write({ 'pipeline.yaml': GROUPED });
    expect((await project.build()).built).toEqual([]);
    const rez = await project.open();
    expect(fileOrder(rez)).toEqual(['y1', 'z1', 'a2', 'b2', 'c', 'm']);
    expect(['y1', 'a2', 'c'].map((name) => rez.entry(name).group)).toEqual(['one', 'two', undefined]);
    expect(await project.ids()).toEqual(ids);
  });

  test('each have their own copy of equal data, which the rest shares', async () => {
    const equal = Object.fromEntries(Object.keys(FILES).map((name) => [name, 'same']));
    const project = new Project({ 'pipeline.yaml': GROUPED, ...equal });
    await project.build();
    const rez = await project.open();
    const start = rez.entry('y1').offset;
    expect(['y1', 'z1', 'a2', 'b2', 'c'].map((name) => rez.entry(name).offset - start)).toEqual([0, 0, 4, 4, 4]);
  });
});

test('the sample with references and groups opens', async () => {
  const rez = await RezFile.open(readFileSync(join(ROOT, 'test/samples/archive-v1-references.rez')));
  expect(rez.entries.map(({ name, group, references }) => [name, group, references])).toEqual([
    ['level1.txt', 'level1', ['tiles.txt', 'level2.txt', 4, 'elsewhere.txt']],
    ['tiles.txt', 'level1', []],
    ['level2.txt', undefined, ['level1.txt']],
    [undefined, 'boot', []],
  ]);
  expect(rez.entries.map(({ id }) => new TextDecoder().decode(rez.readSync(id)))).toEqual([
    'one',
    'tiles',
    'two',
    'logo',
  ]);
});

describe('shared outputs', () => {
  const BRINGS = plugin(
    'brings',
    `async transform(source, _, { read, shipments }) {
      const [shipped] = await shipments('tiles');
      const own = shipped ? [] : [{ name: 'tiles', data: text(await read('tiles')) + text(source), shared: true }];
      return [{ data: shipped?.name ?? 'tiles' }, ...own];
    }`,
  );
  const FILES = { 'p.mjs': BRINGS, 'assets/a.map': '', 'assets/b.map': '', 'assets/tiles': 'T' };
  const MAPS = '{ src: "*.map", use: brings }';

  test('are stored once, until a rule ships the file', async () => {
    const project = new Project({ 'pipeline.yaml': manifest([MAPS], { top }), ...FILES });
    await project.build();
    expect(await project.contents()).toEqual({ 'a.map': 'tiles', 'b.map': 'tiles', tiles: 'T' });
    project.write({ 'pipeline.yaml': manifest([MAPS, '{ src: tiles, name: art }'], { top }) });
    await project.build();
    expect(await project.contents()).toEqual({ 'a.map': 'art', 'b.map': 'art', art: 'T' });
  });

  test("give way to a rule's resource with the same bytes, and clash with other bytes", async () => {
    const rules = [MAPS, '{ src: copy, name: tiles, id: 50 }'];
    const project = new Project({ 'pipeline.yaml': manifest(rules, { top }), ...FILES, 'assets/copy': 'T' });
    await project.build();
    expect((await project.ids()).tiles).toBe(50);
    project.write({ 'assets/b.map': 'other' });
    expect(await project.errors()).toEqual([expect.stringContaining('both get the name "tiles"')]);
  });

  test('each archive gets its own answer, and keeps it in the cache', async () => {
    const project = new Project({
      'pipeline.yaml': `${top}\narchives:
  - { output: out/game.rez, root: assets, assets: [${MAPS}] }
  - { output: out/other.rez, root: assets, assets: [${MAPS}, { src: tiles, name: art }] }`,
      ...FILES,
    });
    await project.build();
    project.remove('out');
    expect((await project.build()).built).toEqual([]);
    expect([(await project.contents())['a.map'], (await project.contents('out/other.rez'))['a.map']]).toEqual([
      'tiles',
      'art',
    ]);
  });
});

test('the names that outputs contain go into id files, as text', async () => {
  const project = new Project({
    'pipeline.yaml': manifest(['{ src: "*", use: p }'], { top, archive: 'ids: [out/ids.ts, out/ids.mjs]' }),
    'p.mjs': plugin('p', "transform: (data) => ({ data, contains: { frame: text(data).split(' ') } })"),
    'assets/a': 'walk __proto__',
    'assets/b': 'idle </script>"',
  });
  await project.build();
  const { frames } = await import(`data:text/javascript,${encodeURIComponent(project.text('out/ids.mjs'))}`);
  expect(Object.entries(frames)).toEqual(['</script>"', '__proto__', 'idle', 'walk'].map((name) => [name, name]));
  expect(project.text('out/ids.ts')).toContain('} as const;\n\nexport type FrameName = keyof typeof frames;\n');
  expect(project.text('out/ids.ts')).not.toContain('</script>');
});
