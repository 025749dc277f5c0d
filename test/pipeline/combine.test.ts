import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startCacheServer } from '../support/cache-server.js';
import { manifest, Project, plugin, rezkit } from '../support/project.js';

const PATIENCE = { timeout: 30_000, interval: 20 };
const NAMES = { 'assets/names/b': 'B', 'assets/names/a': 'A', 'assets/font': 'F' };
const JOIN = plugin(
  'join',
  `async combine(sources) {
    const lines = await Promise.all(sources.map(async ({ path, read }) => path + '=' + text(await read())));
    return { data: lines.join(' '), references: ['font'] };
  }`,
);
const UPPER = plugin('upper', 'transform: (source) => text(source).toUpperCase()');

function projectWith(plugins, rules, files = NAMES, top = '') {
  const modules = Object.fromEntries(plugins.map((code, index) => [`p${index}.mjs`, code]));
  const list = `plugins: [${Object.keys(modules).map((name) => `./${name}`)}]`;
  return new Project({ 'pipeline.yaml': manifest(rules, { top: `${list}\n${top}`.trim() }), ...modules, ...files });
}

const joining = (top) =>
  projectWith([JOIN], ['{ src: names, use: join, name: credits }', '{ src: "**/*" }'], NAMES, top);

test("a rule's files become one resource, and no later glob takes them", async () => {
  const project = joining();
  expect(await project.build()).toMatchObject({ built: ['font', 'names/a', 'names/b'], cached: 0 });
  expect(await project.contents()).toEqual({ credits: 'names/a=A names/b=B', font: 'F' });
  expect((await project.open()).entry('credits')).toMatchObject({ type: 'join', references: ['font'] });
  project.write({ 'assets/font': 'G' });
  expect(await project.build()).toMatchObject({ built: ['font'], cached: 2 });
});

test('under watch, adding, editing, renaming and deleting a source each give what a clean build gives', async () => {
  const project = joining();
  const watcher = rezkit.watch({ manifest: project.folder });
  onTestFinished(() => watcher.close());
  await watcher.ready;
  const becomes = async (credits) => {
    await expect.poll(async () => (await project.contents()).credits, PATIENCE).toBe(credits);
    expect(project.bytes()).toEqual(await project.cleanArchive());
  };
  project.write({ 'assets/names/sub/c': 'C' });
  await becomes('names/a=A names/b=B names/sub/c=C');
  project.write({ 'assets/names/a': 'Z' });
  await becomes('names/a=Z names/b=B names/sub/c=C');
  project.remove('assets/names/b');
  project.write({ 'assets/names/d': 'B' });
  await becomes('names/a=Z names/d=B names/sub/c=C');
  project.remove('assets/names/sub');
  await becomes('names/a=Z names/d=B');
});

test("without a name it takes the plugin's, and without files it makes nothing", async () => {
  const project = projectWith(
    [JOIN],
    ['{ src: names, use: join }', '{ src: "*.none", use: join, name: x }', '{ src: font }'],
  );
  expect((await project.build()).warnings.map(({ message }) => message)).toEqual(['*.none matches no file']);
  expect(Object.keys(await project.contents())).toEqual(['join', 'font']);
});

test('errors and warnings point at the rule', async () => {
  const body =
    "combine(sources, _, { warn }) { warn('few'); if (sources.length > 2) throw new Error('many'); return 'x'; }";
  const project = projectWith([plugin('picky', body)], ['{ src: names, use: picky }']);
  expect((await project.build()).warnings).toMatchObject([
    { file: project.path('pipeline.yaml'), line: 6, message: 'picky: few' },
  ]);
  project.write({ 'assets/names/c': 'C' });
  expect(await project.errors()).toEqual([expect.stringMatching(/^pipeline.yaml:6:9: picky: many \(.*p0.mjs:4\)$/)]);
});

test('a teammate downloads the result, with its references', async () => {
  const top = `cache: { url: "${(await startCacheServer()).url}" }`;
  const [first, second] = [joining(top), joining(top)];
  await first.build();
  expect(await second.build()).toMatchObject({ built: [], downloaded: 3 });
  expect(second.bytes()).toEqual(first.bytes());
});

describe('in a chain', () => {
  const suffix = plugin(
    'suffix',
    `async transform(source, _, { read, warn, path }) {
      if (text(source) === 'bad') throw new Error('refused');
      if (path === 'names/a') warn('odd');
      return { data: text(source) + text(await read('suffix')), references: ['suffix'] };
    }`,
  );
  const chained = () =>
    projectWith([suffix, JOIN, UPPER], ['{ src: names, use: [suffix, join, upper], name: all }', '{ src: "*" }'], {
      ...NAMES,
      'assets/suffix': 'x',
    });

  test('plugins run before and after it, and their references and warnings are kept', async () => {
    const project = chained();
    expect((await project.build()).warnings).toMatchObject([{ message: 'names/a: suffix: odd' }]);
    expect((await project.contents()).all).toBe('NAMES/A=AX NAMES/B=BX');
    expect((await project.open()).entry('all').references).toEqual(['suffix', 'font']);
  });

  test('what an earlier plugin read is an input of the whole', async () => {
    const project = chained();
    await project.build();
    project.write({ 'assets/suffix': 'y' });
    await project.build();
    expect((await project.contents()).all).toBe('NAMES/A=AY NAMES/B=BY');
  });

  test("an earlier plugin's error names its file", async () => {
    const project = chained();
    project.write({ 'assets/names/b': 'bad' });
    expect(await project.errors()).toEqual([expect.stringMatching(/^assets.names.b: suffix: refused/)]);
  });

  test('a second one combines the outputs of the first', async () => {
    const project = projectWith([JOIN], ['{ src: names, use: [join, join], name: all }', '{ src: font }']);
    await project.build();
    expect((await project.contents()).all).toBe('all=names/a=A names/b=B');
  });
});

describe('parts', () => {
  /** Each run of a part is logged, which no real plugin may do. */
  const withParts = (double, top) =>
    projectWith(
      [
        plugin(
          'sum',
          `parts: { double, glue },
          async combine(sources, _, { run }) {
            const doubled = await Promise.all(sources.map((file) => run(double, { file })));
            return { data: (await run(glue, { pieces: doubled.map(({ bytes }) => bytes), end: new Uint8Array([33]) })) };
          }`,
          `import { appendFileSync, readFileSync } from 'node:fs';
          import { threadId } from 'node:worker_threads';
          const LOG = new URL('.log', import.meta.url);
          async function double({ file }) { appendFileSync(LOG, text(file) + ' '); ${double ?? ''}; return { bytes: Buffer.concat([file, file]) }; }
          function glue({ pieces, end }) { appendFileSync(LOG, 'glue '); return Buffer.concat([...pieces, end]); }`,
        ),
      ],
      ['{ src: names, use: sum }'],
      { ...NAMES, 'assets/names/c': 'A', '.log': '' },
      top,
    );
  const takeLog = (project) => {
    const words = project.text('.log').split(' ').filter(Boolean).sort();
    project.write({ '.log': '' });
    return words;
  };

  test('run once for each input, in any build', async () => {
    const project = withParts();
    await project.build();
    expect([await project.contents(), takeLog(project)]).toEqual([{ sum: 'AABBAA!' }, ['A', 'B', 'glue']]);
    project.write({ 'assets/names/b': 'D' });
    await project.build();
    expect([await project.contents(), takeLog(project)]).toEqual([{ sum: 'AADDAA!' }, ['D', 'glue']]);
    project.write({ 'p0.mjs': project.text('p0.mjs').replace('[file, file]', '[file]') });
    await project.build();
    expect([await project.contents(), takeLog(project)]).toEqual([{ sum: 'ADA!' }, ['A', 'D', 'glue']]);
  });

  test('stay in the cache while the result that was made from them does', async () => {
    const project = withParts();
    project.write(Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`assets/names/${index}`, `${index}`])));
    await project.build();
    project.remove('out');
    await project.build();
    takeLog(project);
    project.write({ 'assets/names/b': 'D' });
    await project.build();
    expect(takeLog(project)).toEqual(['D', 'glue']);
  });

  test('run at the same time on several threads, and give the same bytes on one', async () => {
    const meet = "while (!/A.*B|B.*A/.test(readFileSync(LOG, 'utf8')));";
    const [parallel, serial] = [withParts(meet), withParts()];
    await Promise.all([parallel.build({ threads: 2 }), serial.build({ threads: 1 })]);
    expect(parallel.bytes()).toEqual(serial.bytes());
  });

  test('are made again when the cache is damaged', async () => {
    const project = withParts();
    await project.build();
    const folder = project.path('.rezkit/pipeline.yaml');
    for (const pack of readdirSync(folder).filter((name) => name.endsWith('.pack')))
      writeFileSync(`${folder}/${pack}`, readFileSync(`${folder}/${pack}`).fill(7));
    project.write({ 'assets/names/b': 'D' });
    await project.build();
    expect(await project.contents()).toEqual({ sum: 'AADDAA!' });
  });

  test('depend on what they import while they run', async () => {
    const project = withParts("file = Buffer.from((await import('./late.mjs')).default)");
    for (const letter of ['x', 'y']) {
      project.write({ 'late.mjs': `export default '${letter}';` });
      await project.build();
      expect(await project.contents()).toEqual({ sum: `${letter.repeat(6)}!` });
    }
  });

  test.each([
    ["throw new Error('no good')", /sum: no good \(.*p0.mjs:\d+\)$/],
    [
      'return { found: [new Map()] }',
      /the result of the part "double" may hold only JSON and Uint8Arrays, but has a Map at found.0/,
    ],
    ['return { size: 0 / 0 }', /but has NaN at size/],
    ['process.exit(3)', /exit code 3/],
  ])('one that does %s fails the build', async (code, message) => {
    expect(await withParts(code).errors()).toEqual([expect.stringMatching(message)]);
  });

  test('one that hangs is stopped', async () => {
    expect(await withParts('for (;;);', 'timeout: 3').errors()).toEqual([
      expect.stringContaining('did not finish in 3 s'),
    ]);
  });

  test('must be listed', async () => {
    const project = projectWith(
      [plugin('p', 'combine: (_, __, { run }) => run(() => 1, {})')],
      ['{ src: names, use: p }'],
    );
    expect(await project.errors()).toEqual([expect.stringContaining(`listed in the plugin's "parts"`)]);
  });
});

test('a source that changes between its hash and its reading is not cached under the old hash', async () => {
  const body = `async combine([first]) {
    if (existsSync(FLAG)) { rmSync(FLAG); writeFileSync(new URL('assets/names/a', import.meta.url), 'N'); }
    return first.read().catch(() => 'swallowed');
  }`;
  const preamble =
    "import { existsSync, rmSync, writeFileSync } from 'node:fs'; const FLAG = new URL('.flag', import.meta.url);";
  const project = projectWith([plugin('p', body, preamble)], ['{ src: names, use: p }'], { ...NAMES, '.flag': '' });
  await project.build();
  expect(await project.contents()).toEqual({ p: 'N' });
  project.write({ 'assets/names/a': 'A' });
  await project.build();
  expect(await project.contents()).toEqual({ p: 'A' });
});
