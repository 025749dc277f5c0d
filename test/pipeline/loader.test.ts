// How users' plugins are loaded. REZKIT_TEST_NODE names another Node to run the builds with.
import { spawn } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { CLI, finished, manifest, Project } from '../support/project.js';

const NODE = process.env.REZKIT_TEST_NODE ?? process.execPath;

/** A project whose one resource is made by the plugin `p`, in the first of these files. */
function projectWith(files) {
  const top = `plugins: [./${Object.keys(files)[0]}]`;
  return new Project({ 'pipeline.yaml': manifest(['{ src: a, use: p }'], { top }), 'assets/a': '', ...files });
}

const build = (project, flags = []) => finished(spawn(NODE, [...flags, CLI, 'build'], { cwd: project.folder }));

async function resultOf(project, flags) {
  const { status, stderr } = await build(project, flags);
  expect(status, stderr).toBe(0);
  return (await project.contents()).a;
}

describe('a CommonJS plugin that requires an ES module', () => {
  const PLUGIN = {
    'p.cjs': "const { n } = require('./q.mjs'); module.exports = { name: 'p', transform: () => String(n) };",
    'q.mjs': "import 'node:path'; export * from './r.mjs';",
  };

  test("is rebuilt when any of that module's imports changes", async () => {
    const project = projectWith({
      ...PLUGIN,
      'r.mjs': "import a from 'dep'; import b from './s.cjs'; export const n = a + b;",
      'node_modules/dep/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
      'node_modules/dep/main.js': "export { default } from './deep.js';",
      'node_modules/dep/deep.js': 'export default 1;',
      's.cjs': "module.exports = require('./t.json');",
      't.json': '10',
    });
    expect(await resultOf(project)).toBe('11');
    project.write({ 'node_modules/dep/deep.js': 'export default 2;' });
    expect(await resultOf(project)).toBe('12');
    project.write({ 't.json': '20' });
    expect(await resultOf(project)).toBe('22');
  });

  test('is rebuilt when it requires the module only as it runs', async () => {
    const project = projectWith({
      ...PLUGIN,
      'p.cjs': "module.exports = { name: 'p', transform: () => String(require('./q.mjs').n) };",
      'r.mjs': 'export const n = 1;',
    });
    expect(await resultOf(project)).toBe('1');
    project.write({ 'r.mjs': 'export const n = 2;' });
    expect(await resultOf(project)).toBe('2');
  });
});

test('rezkit can be both imported and required by one plugin', async () => {
  const project = projectWith({
    'p.mjs': `import required from './q.cjs'; import { RezError } from 'rezkit'; import * as runtime from 'rezkit/runtime';
      export default { name: 'p', transform: () => String(new Set([...required, RezError, runtime.RezError]).size) };`,
    'q.cjs': "module.exports = [require('rezkit').RezError, require('rezkit/runtime').RezError];",
  });
  expect(await resultOf(project)).toBe('1');
});

describe('a plugin in TypeScript', () => {
  const TYPED = `import { definePlugin, Source } from 'rezkit';
    import { a } from './a.ts';
    import { b } from './b.js';
    import { c } from './lib';
    enum Size { Small = 1, Large }
    class Box { constructor(readonly size: Size, source?: Source) {} }
    export default definePlugin({ name: 'p', transform: (): string => [a, b, c, new Box(Size.Large).size].join() });`;

  test('imports others by any of their spellings, and is rebuilt when they change', async () => {
    const project = projectWith({
      'p.ts': TYPED,
      'a.ts': "export const a = 'a' as const;",
      'b.ts': "export const b = 'b' satisfies string;",
      'lib/index.ts': "export const c: string = 'c';",
    });
    expect(await resultOf(project)).toBe('a,b,c,2');
    project.write({ 'b.ts': "export const b: string = 'edited';" });
    expect(await resultOf(project)).toBe('a,edited,c,2');
    project.write({ 'lib.ts': "export const c: string = 'nearer';" });
    expect(await resultOf(project)).toBe('a,edited,nearer,2');
  });

  test.each([
    ['p.mts', "import { n } from './n.ts'; export default"],
    ['p.cts', "import { definePlugin } from 'rezkit'; import { n } from './n'; definePlugin; export default"],
    ['p.ts', "const { n }: any = require('./n.ts'); require('rezkit'); module.exports ="],
    ['p.cjs', "const { n } = require('./n.ts'); module.exports ="],
    ['node_modules/tools/p.ts', "import { n } from '../../n.ts'; export default"],
  ])('%s', async (name, start) => {
    const source = `${start} { name: 'p', transform: () => String(n) };`;
    const project = projectWith({ [name]: source, 'n.ts': 'export const n: number = 1;' });
    expect(await resultOf(project)).toBe('1');
    project.write({ 'n.ts': 'export const n: number = 2;' });
    expect(await resultOf(project)).toBe('2');
  });

  test.each([
    ['type A = 1;\n\nconst a: = 1;', /SyntaxError: Unexpected token \(p\.ts:3\)/],
    [
      "interface A {\n}\nexport default { name: 'p', transform(): never {\nthrow new Error('no'); } };",
      /no \(p\.ts:4\)/,
    ],
  ])('a mistake is reported at its line: %j', async (source, message) => {
    expect((await build(projectWith({ 'p.ts': source }))).stderr).toMatch(message);
  });

  test("a loader of the user's own comes first", async () => {
    const project = projectWith({
      'p.ts': 'not TypeScript at all',
      'register.mjs': `import module from 'node:module'; import { load } from './hooks.mjs';
        module.registerHooks ? module.registerHooks({ load }) : module.register('./hooks.mjs', import.meta.url);`,
      'hooks.mjs': `const source = "export default { name: 'p', transform: () => 'theirs' }";
        export const load = (url, context, next) =>
          url.endsWith('.ts') ? { format: 'module', source, shortCircuit: true } : next(url, context);`,
    });
    expect(await resultOf(project, ['--import', './register.mjs'])).toBe('theirs');
  });
});
