import { dirname, join } from 'node:path';
import type { Disk } from '../disk/disk.js';
import type { FoundFile, GlobScope } from '../disk/glob.js';
import { realPath } from '../disk/links.js';
import { portablePath, resolvePath } from '../disk/paths.js';
import { isNegated } from '../disk/patterns.js';
import { sha256 } from '../hash.js';
import type { Catalog } from '../loader/catalog.js';
import type { KeyPath, Manifest } from '../manifest/manifest.js';
import type { ArchiveData } from '../manifest/schema.js';
import { CACHE_FOLDER, LOCK_FILE } from '../names.js';
import { BuildError, type Location, type Problem } from '../problem.js';
import { type RuleRecipe, type RuleSite, recipeOf } from './recipe.js';
import { type Slots, slotsOf } from './slots.js';
import { findSources } from './sources.js';

export interface PlannedRule extends RuleSite, RuleRecipe {
  scope: GlobScope;
  recipeHash: string;
}

/** One source file and what to do with it. */
export interface Job extends FoundFile {
  name: string;
  rule: PlannedRule;
}

export interface PlannedArchive {
  data: ArchiveData;
  output: string;
  /** The output's path from the manifest, which names the archive in the lock file. */
  label: string;
  idFiles: string[];
  slots: Slots;
  jobs: Job[];
  locate(...path: KeyPath): Location;
}

export interface Plan {
  archives: PlannedArchive[];
  /** A rule with a problem makes no jobs. The others still run, so that one build reports everything. */
  problems: Problem[];
  warnings: Problem[];
}

const ID_FILE = /\.([mc]?ts|m?js|h|hh|hpp|hxx)$/i;
const ONE_FILE_KEYS = ['name', 'id', 'symbol'] as const;

/** Decides which files go through which plugins into which archive. It reads no source. */
export function plan(manifest: Manifest, catalog: Catalog, disk: Disk, version: string): Plan {
  const folder = dirname(manifest.file);
  const result: Plan = { archives: [], problems: [], warnings: [...manifest.warnings] };
  const reserved = new Set([manifest.file, join(folder, LOCK_FILE), join(folder, CACHE_FOLDER)].map(realPath));
  const attempt = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      result.problems.push(...error.problems);
    }
  };

  for (const [index, data] of manifest.data.archives.entries()) {
    const archive = describeArchive(manifest, data, index);
    attempt(() => reserveOutputs(archive, reserved));
    result.archives.push(archive);
  }

  for (const [index, archive] of result.archives.entries()) {
    const scope = { disk, root: resolvePath(folder, archive.data.root ?? '.'), reserved };
    if (disk.look(scope.root).kind !== 'folder') {
      result.problems.push({ ...archive.locate('root'), message: `there is no folder ${archive.data.root}` });
      continue;
    }
    const taken = new Set<string>();
    const compressors = new Set<RuleRecipe['compressors'][number]>();
    for (const [position, data] of archive.data.assets.entries()) {
      attempt(() => {
        const site = { manifest, archive: archive.data, rule: data, at: ['archives', index, 'assets', position] };
        const files = takeFiles(site, scope, taken, result.warnings);
        const recipe = recipeOf(site, catalog);
        // Under another root, the paths that a plugin reads lead to other files.
        const root = data.use ? portablePath(folder, scope.root) : '';
        const rule = { ...site, ...recipe, scope, recipeHash: sha256(JSON.stringify([version, root, recipe.recipe])) };
        for (const compressor of rule.compressors) compressors.add(compressor);
        for (const { file, path } of files) archive.jobs.push({ file, path, name: data.name ?? path, rule });
      });
    }
    attempt(() => {
      archive.slots = slotsOf(archive.data.slots, compressors, () => archive.locate('slots'));
    });
  }
  return result;
}

function describeArchive(manifest: Manifest, data: ArchiveData, index: number): PlannedArchive {
  const folder = dirname(manifest.file);
  const output = resolvePath(folder, data.output);
  const locate = (...path: KeyPath): Location => manifest.locate(['archives', index, ...path]);
  const idFiles = (data.ids ?? []).map((path) => resolvePath(folder, path));
  return {
    data,
    output,
    label: portablePath(folder, output).normalize(),
    idFiles,
    slots: slotsOf(data.slots, [], locate),
    jobs: [],
    locate,
  };
}

function reserveOutputs({ data, output, idFiles, locate }: PlannedArchive, reserved: Set<string>): void {
  for (const [index, path] of [output, ...idFiles].entries()) {
    const fail = (message: string): never => {
      throw new BuildError([{ ...(index === 0 ? locate('output') : locate('ids', index - 1)), message }]);
    };
    const isTaken = [...reserved].some((other) => other.toLowerCase() === realPath(path).toLowerCase());
    if (isTaken) fail('this file is already in use, as the manifest, the lock file or another output');
    reserved.add(realPath(path));
    // A script's header may have any name.
    if (index > 0 && data.autoSymbols !== false && !ID_FILE.test(path)) fail('an id file must end in .ts, .js or .h');
  }
}

function takeFiles(
  { manifest, rule, at }: RuleSite,
  scope: GlobScope,
  taken: Set<string>,
  warnings: Problem[],
): FoundFile[] {
  const isExclusion = (src: string): boolean =>
    isNegated(src) && scope.disk.look(resolvePath(scope.root, src)).kind === 'missing';
  const exclude = [...(rule.exclude ?? []), ...rule.src.filter(isExclusion).map((src) => src.slice(1))];
  const files = rule.src.flatMap((src, index) => {
    if (isExclusion(src)) return [];
    const where = (): Location => manifest.locate([...at, 'src', index]);
    const { files: found, isLiteral } = findSources(scope, src, exclude, where);
    if (found.length === 0) warnings.push({ ...where(), message: `${src} matches no file` });
    const fresh = isLiteral ? found : found.filter(({ file }) => !taken.has(file));
    for (const { file } of fresh) taken.add(file);
    return fresh;
  });
  const key = ONE_FILE_KEYS.find((name) => rule[name] !== undefined);
  if (key && files.length > 1) {
    const message = `"${key}" suits one file, but this rule takes both ${files[0].path} and ${files[1].path}`;
    throw new BuildError([{ ...manifest.locate([...at, key], 'key'), message }]);
  }
  return files;
}
