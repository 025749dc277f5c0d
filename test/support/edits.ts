import { existsSync, mkdirSync, renameSync, statSync, utimesSync } from 'node:fs';
import { manifest, plugin } from './project.js';

const FOLDERS = ['one', 'two', 'one/deep'];
const NAMES = ['a.txt', 'b.txt', 'c.bin', 'd.tag'];

const tagPlugin = (version) =>
  plugin(
    'tag',
    `transform: async (source, options, context) => [${version}, suffix, options.n, context.name, text(source), text(await context.read('common'))].join()`,
    "import { suffix } from './suffix.mjs';",
  );

const tagManifest = (n, compress) =>
  manifest([`{ src: "**/*.tag", use: tag, with: { n: ${n} } }`, 'src: "**/*"'], {
    top: 'plugins: [./tools/tag.mjs]',
    archive: `compress: ${compress}\nids: out/ids.h`,
  });

/** A project with a plugin, an import of it and an extra input, for `randomEdit` to work on. */
export const EDITABLE = {
  'pipeline.yaml': tagManifest(0, 'deflate'),
  'tools/tag.mjs': tagPlugin(0),
  'tools/suffix.mjs': 'export const suffix = 0;',
  'assets/common': 'common',
  'assets/one/a.txt': 'a'.repeat(50),
  'assets/one/d.tag': 'd',
};

/** Makes one change of a kind that people and their tools make. Few distinct values are used, so that old states recur. */
export function randomEdit(project, random) {
  const pick = (list) => list[random(list.length)];
  const anyFile = () => `assets/${pick(FOLDERS)}/${pick(NAMES)}`;
  const file = anyFile();
  const exists = existsSync(project.path(file));
  const contents = `${random(4)}`.repeat(50);
  const move = (from, to) => {
    if (!existsSync(project.path(from)) || to.startsWith(from) || from.startsWith(to)) return;
    project.remove(to);
    mkdirSync(project.path(`${to}/..`), { recursive: true });
    renameSync(project.path(from), project.path(to));
  };
  const keepingTimes = () => {
    const { atime, mtime } = exists ? statSync(project.path(file)) : { atime: 1, mtime: 1 };
    project.write({ [file]: contents });
    utimesSync(project.path(file), atime, mtime);
  };
  const throughTemporary = () => {
    project.write({ [`${file}.tmp`]: contents });
    renameSync(project.path(`${file}.tmp`), project.path(file));
  };
  const remakeFolder = () => {
    project.remove(`${file}/..`);
    project.write({ [file]: contents });
  };
  pick([
    () => project.write({ [file]: contents }),
    () => project.write({ [file]: contents }),
    keepingTimes,
    throughTemporary,
    remakeFolder,
    () => project.remove(file),
    () => move(file, anyFile()),
    () => move(`assets/${pick(FOLDERS)}`, `assets/${pick(FOLDERS)}`),
    () => project.write({ 'assets/common': contents }),
    () => project.write({ 'tools/tag.mjs': tagPlugin(random(2)) }),
    () => project.write({ 'tools/suffix.mjs': `export const suffix = ${random(2)};` }),
    () => project.write({ 'pipeline.yaml': tagManifest(random(2), pick(['deflate', 'lzss', 'none'])) }),
    () => project.remove(pick(['out', 'out/game.rez', '.rezkit'])),
  ])();
}
