import { spawn } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { finished, Project, ROOT } from './support/project.js';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

/** A block whose first line is a comment with a path is that file. */
function blocksOf(page) {
  return [...read(page).matchAll(/^```(\w*)\n(.*?)^```/gms)].map(([, language, text]) => {
    const [firstLine = '', file] = /^(?:#|\/\/) ([\w/]+\.\w+)\n/.exec(text) ?? [];
    return { language, file, text: text.slice(firstLine.length) };
  });
}

/** The sample game, with a greeting like the one that `rezkit init` makes, and rezkit installed. */
function sampleProject() {
  const project = new Project({
    'pipeline.yaml': read('pipeline.yaml').replace('effort: best', ''),
    'assets/hello.txt': 'Hello',
  });
  cpSync(join(ROOT, 'assets'), project.path('assets'), { recursive: true });
  mkdirSync(project.path('node_modules'));
  symlinkSync(ROOT, project.path('node_modules/rezkit'), 'junction');
  symlinkSync(join(ROOT, 'node_modules/fflate'), project.path('node_modules/fflate'), 'junction');
  return project;
}

test.each([
  'README.md',
  'docs/manifest.md',
  'docs/plugins.md',
  'docs/commands.md',
  'docs/runtime.md',
  'docs/fonts.md',
  'docs/pictures.md',
  'docs/atlases.md',
  'docs/maps.md',
  'docs/codecs.md',
  'docs/music.md',
  'docs/tick.md',
])('the examples of %s run', async (page) => {
  const project = sampleProject();
  const blocks = blocksOf(page);
  const programs = blocks.filter(({ language, file }) => language === 'js' && !file);
  expect(blocks.filter(({ file }) => file).length + programs.length).toBeGreaterThan(0);
  for (const { file, text } of blocks) if (file) project.write({ [file]: text });
  expect((await project.build()).warnings).toEqual([]);
  for (const { text } of programs) {
    project.write({ 'example.mjs': text });
    expect(await finished(spawn(process.execPath, ['example.mjs'], { cwd: project.folder })), text).toMatchObject({
      status: 0,
      stderr: '',
    });
  }
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].filter(([, target, anchor]) => {
    const path = target ? join(dirname(page), target) : page;
    return !existsSync(join(ROOT, path)) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

describe('the JSON Schema', () => {
  const isValid = new Ajv({ strict: false }).compile(JSON.parse(read('dist/schema.json')));

  test("accepts the sample, the template and the docs' manifests", () => {
    const examples = PAGES.flatMap(blocksOf).filter(
      ({ language, text }) => language === 'yaml' && /^archives:/m.test(text),
    );
    for (const text of [
      read('pipeline.yaml'),
      read('template/node/pipeline.yaml'),
      ...examples.map((block) => block.text),
    ]) {
      isValid(parse(text));
      expect(isValid.errors, text).toBeNull();
    }
  });

  test.each([{ scr: 'a' }, { src: 'a', effort: 'most' }, { src: 'a', use: 'font4', with: { cel: [8, 8] } }])(
    'rejects the rule %j',
    (rule) => {
      expect(isValid({ archives: [{ output: 'a.rez', assets: [rule] }] })).toBe(false);
    },
  );
});
