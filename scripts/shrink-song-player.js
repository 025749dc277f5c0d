// Rewrites the song code in dist/ with its constants inlined and the player's inner names shortened.
// A game's bundler can do neither safely, and together they are a seventh of the player's gzipped size.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { transform } from 'esbuild';
import { rolldown } from 'rolldown';

const SONG = 'src/runtime/song';
/** The files that meet users, browsers and the rest of the runtime. Of the names in them, only INNER_NAMES change. */
const OUTER_FILES = [
  ...'sequencer transport settings options importer song-package play-song worklet mixer/simd'
    .split(' ')
    .map((name) => `${SONG}/${name}.ts`),
  ...readdirSync(`${SONG}/web`).map((name) => `${SONG}/web/${name}`),
  'src/formats/error.ts',
];
/** As properties, these never leave the song code. A string that is one of the vocabulary changes with them. */
const INNER_NAMES = new Set(
  `ambience cells channel channels count fillSilence findNextRow framesIn framesLeft hasChanged instruments
  isBetweenRows jump left measure microDelay mix mixBlock mutedChannels note number offset orders patterns place prepare
  release resample rewind right save seconds settings skip songPackage start step sustain sweep take time voiceCount
  write`.split(/\s+/),
);
/** The strings in these files name effects and rules, and only ever meet each other or keys. */
const VOCABULARY_FILES = ['src/formats/song.ts', 'src/formats/song-rules.ts'];
const BUILT_INS = [
  Array,
  ArrayBuffer,
  DataView,
  Function,
  Map,
  Math,
  Number,
  Object,
  Set,
  String,
  Object.getPrototypeOf(Int8Array),
];
const STRING = /["'`](\w+)["'`]/g;

/** How the minifier writes a long list of strings. */
const JOINED_LIST = /"([\w.]+)"\.split\("\."\)/g;

const unjoin = (_, joined) => JSON.stringify(joined.split('.'));
const codeOf = (file) => readFileSync(file, 'utf8').replace(/\/\*.*?\*\/|\/\/[^\n]*|^import [^;]*/gms, '');
const stringsIn = (code) => Array.from(code.matchAll(STRING), ([, word]) => word);
const anyOf = (names) => new RegExp(`^(${names.filter((name) => /^\w+$/.test(name)).join('|')})$`);
// Those of three letters or fewer gain nothing, and include the formats' names.
const vocabulary = new Set(
  VOCABULARY_FILES.flatMap((file) => stringsIn(codeOf(file))).filter(({ length }) => length > 3),
);

async function bundle(input, options) {
  const build = await rolldown({ input, optimization: { inlineConst: { mode: 'all', pass: 3 } } });
  const { output } = await build.generate({ minify: { mangle: false, codegen: false }, ...options });
  const mark = (string, word) => (vocabulary.has(word) ? `/* @__KEY__ */ "${word}"` : string);
  return output.map(({ fileName, code }) => ({
    fileName,
    code: code.replace(JOINED_LIST, unjoin).replace(STRING, mark),
  }));
}

/** Any other string may be a computed key too, so a property of that name stays. */
function namesToKeep(modules) {
  return [
    ...OUTER_FILES.flatMap((file) => codeOf(file).match(/\w+/g)),
    ...BUILT_INS.flatMap((type) => [type, type.prototype ?? {}].flatMap(Object.getOwnPropertyNames)),
    ...modules.flatMap(({ code }) => stringsIn(code)).filter((word) => !vocabulary.has(word)),
  ].filter((name) => !INNER_NAMES.has(name));
}

/** Call it once the runtime has been built. */
export async function shrinkSongPlayer() {
  const [worklet] = await bundle(`${SONG}/worklet.ts`);
  const modules = await bundle(`${SONG}/index.ts`, {
    preserveModules: true,
    preserveModulesRoot: 'src',
    minifyInternalExports: false,
  });
  // New names are chosen for the player, and the importers follow suit. Their own short names are not to be given out.
  const taken = modules.flatMap(({ code }) => code.match(/(?<=\.)[a-z]\w?\b/g) ?? []);
  const { code, mangleCache } = await transform(worklet.code, {
    minify: true,
    format: 'esm',
    mangleProps: /.../,
    reserveProps: anyOf(namesToKeep(modules)),
    mangleCache: Object.fromEntries(taken.map((name) => [name, false])),
  });
  writeFileSync('dist/runtime/song/worklet.js', code);
  const renaming = { mangleProps: anyOf(Object.keys(mangleCache)), mangleCache };
  for (const module of modules.filter(({ fileName }) => fileName.includes('song')))
    writeFileSync(`dist/${module.fileName}`, (await transform(module.code, renaming)).code);
}
