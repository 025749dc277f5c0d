import { describe, expect, test } from 'vitest';
import { readYamlManifest } from '../../src/pipeline/manifest/read-yaml.js';
import { fuzz } from '../support/fuzz.js';
import { manifest, Project, plugin } from '../support/project.js';

const ECHO = plugin(
  'echo',
  `options: v.strictObject({ chars: v.optional(v.string()), colors: v.optional(v.array(v.string())), size: v.optional(v.number(), 8) }),
   transform: (_, options) => JSON.stringify(options)`,
);

function withManifest(text, files = {}) {
  return new Project({ 'pipeline.yaml': text, 'assets/fonts/tiny.txt': 'tiny', 'echo.mjs': ECHO, ...files });
}

async function echoed(options) {
  const project = withManifest(
    manifest([`src: fonts/tiny.txt\n        use: echo\n        with:${options}`], { top: 'plugins: [./echo.mjs]' }),
  );
  await project.build();
  return JSON.parse((await project.contents())['fonts/tiny.txt']);
}

describe('YAML as people save and type it', () => {
  const text = manifest(['{ src: fonts/tiny.txt, name: café }']);
  test.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(text, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(text, 'latin1')],
  ])('%s', async (_, bytes) => {
    const project = withManifest(bytes);
    await project.build();
    expect(await project.contents()).toEqual({ café: 'tiny' });
  });

  test.each([
    'fonts\\tiny.txt',
    '"fonts\\tiny.txt"',
    '".\\fonts\\tiny.txt"',
    '"fonts\\\\tiny.txt"',
    '*/*.txt',
    '**/*',
    '[*/tiny.*]',
    'fonts',
    'fonts/',
    '"fonts\\*.txt"',
    '**/*.{txt,png}',
  ])('src: %s', async (src) => {
    const project = withManifest(manifest([`src: ${src}`]));
    await project.build();
    expect(await project.contents()).toEqual({ 'fonts/tiny.txt': 'tiny' });
  });

  test.each(['1.10', '007', 'true', '0x10', '1e3'])('name: %s stays as typed', async (name) => {
    const project = withManifest(manifest([`{ src: fonts/tiny.txt, name: ${name} }`]));
    await project.build();
    expect(await project.contents()).toEqual({ [name]: 'tiny' });
  });

  test("a plugin's schema decides between number and text", async () => {
    expect(await echoed(' { chars: 0123456789, size: 012 }')).toEqual({ chars: '0123456789', size: 12 });
    expect(await echoed(' { colors: [000000, 001122] }')).toEqual({ colors: ['000000', '001122'], size: 8 });
  });

  test('unquoted colours are colours, and comments stay comments', async () => {
    expect(await echoed(' { colors: [#ff0000, #0f0] }')).toMatchObject({ colors: ['#ff0000', '#0f0'] });
    expect(await echoed('\n          chars: #ff0000 # red')).toMatchObject({ chars: '#ff0000' });
    expect(await echoed(' #add\n          chars: "a: #fff, *.b"')).toMatchObject({ chars: 'a: #fff, *.b' });
  });

  test('a number in quotes and a codec in capitals', async () => {
    const project = withManifest(manifest(['{ src: long, id: "100", compress: LZSS }']), {
      'assets/long': 'a'.repeat(99),
    });
    await project.build();
    expect((await project.open()).entries).toMatchObject([{ id: 100, codec: 'LZSS' }]);
  });

  test('a guessed code page is mentioned when the build fails', async () => {
    const error = await withManifest(Buffer.from(manifest(['src: \xa8\xa6']), 'latin1'))
      .build()
      .catch((thrown) => thrown);
    expect(error.warnings).toMatchObject([{ message: expect.stringContaining('read as Windows-1252') }]);
  });

  test('anchors and merge keys', async () => {
    const project = withManifest(
      manifest(['&base { src: fonts/tiny.txt, name: 1.0, fixed: yes }', '{ <<: *base, name: b }']),
    );
    await project.build();
    expect((await project.open()).entries.map(({ name, fixed }) => [name, fixed])).toEqual([
      ['1.0', true],
      ['b', true],
    ]);
  });
});

describe('errors name line and column', () => {
  test.each([
    ['{ scr: a }', 'pipeline.yaml:5:11: unknown key "scr"; did you mean "src"?'],
    ['{ name: a }', 'pipeline.yaml:5:9: "src" is missing'],
    ['{ src: a, id: 1.5 }', 'pipeline.yaml:5:23: "id" must be a whole number from 0 to 4294967294'],
    ['{ src: a, effort: most }', 'pipeline.yaml:5:27: "effort" must be "fast" or "best", but is "most"'],
    ['{ src: fonts, compress: deflat }', 'pipeline.yaml:5:33: unknown compressor "deflat"; did you mean "deflate"?'],
    ['{ src: fonts, use: [raw, rwa] }', 'pipeline.yaml:5:34: unknown plugin "rwa"; did you mean "raw"?'],
    ['{ src: fonts, with: { a: 1 } }', 'pipeline.yaml:5:23: "with" needs a plugin; add "use"'],
    ['{ src: fonts/tiny.tx }', 'pipeline.yaml:5:16: fonts/tiny.tx does not exist; did you mean fonts/tiny.txt?'],
    [
      '{ src: fonts, use: font4, with: { markers: [0, 0, 15] } }',
      'pipeline.yaml:5:52: font4: this must be a mapping, not a list; its keys are x, y, height, color',
    ],
    ['{ src: a, src: b }', 'pipeline.yaml:5:19: this key is given twice'],
    ['{ src: *png }', 'pipeline.yaml:5:16: the alias *png has no anchor; if it is a glob, put it in quotes'],
    ['&a { src: a, with: *a }', 'pipeline.yaml:5:28: the alias *a refers to the value that it is part of'],
  ])('%s', async (rule, message) => {
    expect(await withManifest(manifest([rule])).errors()).toEqual([message]);
  });

  test("in a plugin's options, once for all the rule's files", async () => {
    const rules = ['{ src: "**/*", use: echo, with: { size: big, char: x } }'];
    const project = withManifest(manifest(rules, { top: 'plugins: echo.mjs' }), { 'assets/b': 'b' });
    expect(await project.errors()).toEqual([
      'pipeline.yaml:6:49: echo: "size" must be a number, but is "big"',
      'pipeline.yaml:6:54: echo: unknown key "char"; did you mean "chars"?',
    ]);
  });

  test.each([
    ['', /^pipeline.yaml:1:1: a manifest needs an "archives:" list/],
    ['archives:\n\t- output: a', /^pipeline.yaml:2:1: YAML does not allow tabs/],
    ['archives:\n  - output:\xa0a\n    root: b', /no-break space/],
    ['archives: [', /^pipeline.yaml:1:12: not valid YAML/],
    [manifest(undefined, { archive: 'ids: game.py' }), /^pipeline.yaml:4:10: an id file must end in/],
    [manifest().replace('out/game.rez', 'pipeline.yaml'), /^pipeline.yaml:2:13: this file is already in use/],
    [manifest().replace('root: assets', 'root: art'), /^pipeline.yaml:3:11: there is no folder art/],
    [manifest(['src: "*.none"']), /^pipeline.yaml:5:7: no file goes into out\/game.rez/],
  ])('%j', async (text, message) => {
    expect(await withManifest(text).errors()).toEqual([expect.stringMatching(message)]);
  });

  test('an alias bomb is refused', async () => {
    const levels = Array.from({ length: 12 }, (_, n) => `l${n + 1}: &l${n + 1} [${Array(9).fill(`*l${n}`)}]`);
    expect(await withManifest(`l0: &l0 [x]\n${levels.join('\n')}`).errors()).toEqual([
      expect.stringContaining('aliases expand more than 10000 times'),
    ]);
  });

  test('nesting without end is refused', async () => {
    expect(await withManifest(`archives: ${'['.repeat(50_000)}`).errors()).toEqual([
      expect.stringMatching(/^pipeline.yaml:1:/),
    ]);
  });
});

test('any text gives a manifest or a BuildError', async () => {
  const sample = manifest(
    ['&a { src: *.png, use: [a, b], with: { c: [#fff, 01], d: "e\\f" }, id: 4 }', '{ <<: *a, fixed: on }'],
    {
      top: 'plugins: [./a.js]\ncache: { limit: 1 GiB }',
      archive: 'budget: 2 MB\nids: [a.ts]',
    },
  );
  await fuzz([Buffer.from(sample)], (bytes) =>
    readYamlManifest('pipeline.yaml', bytes).catch((error) => {
      if (error.name !== 'BuildError') throw error;
    }),
  );
});
