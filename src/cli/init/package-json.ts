import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodeText } from '../../formats/text.js';
import { portablePath } from '../../pipeline/disk/paths.js';
import { packageRoot } from '../../toolkit.js';
import { FileError } from '../command.js';
import type { Template } from './templates.js';

type Section = Record<string, string>;
type PackageJson = Partial<Record<'scripts' | 'dependencies' | 'devDependencies', Section>>;

const SCRIPTS = { dev: 'vite', build: 'tsc && vite build', preview: 'vite preview' };
const TOOLS = { typescript: '^7.1.2', vite: '^8.4.4' };

/**
 * The game's package.json. Installing rezkit first has usually made one, and all that it says is kept.
 * `isFolder` tells that rezkit comes from a folder, which npm must copy: a link would not see the game's engine.
 */
export function packageJsonFor(folder: string, packages: Template['packages']): { text: string; isFolder: boolean } {
  const own = read(join(folder, 'package.json')) ?? { private: true, type: 'module' };
  const { scripts, dependencies, devDependencies }: PackageJson = own;
  const lacking = (wanted: Section): Section =>
    Object.fromEntries(Object.entries(wanted).filter(([name]) => !(name in { ...dependencies, ...devDependencies })));
  const { origin, isFolder } = originOfRezkit(folder);
  const added = lacking({ ...packages?.dependencies, rezkit: origin });
  const merged = {
    ...own,
    scripts: { ...SCRIPTS, ...scripts },
    dependencies: { ...dependencies, ...added },
    devDependencies: { ...devDependencies, ...lacking({ ...packages?.devDependencies, ...TOOLS }) },
  };
  return { text: `${JSON.stringify(merged, null, 2)}\n`, isFolder: isFolder && 'rezkit' in added };
}

/** rezkit is on no registry, so the game gets it from wherever this copy came from. */
function originOfRezkit(folder: string): { origin: string; isFolder: boolean } {
  const home = resolve(fileURLToPath(packageRoot));
  const user = dirname(dirname(home));
  const { dependencies, devDependencies } =
    (basename(dirname(home)) === 'node_modules' && read(join(user, 'package.json'))) || {};
  const named = { ...dependencies, ...devDependencies }.rezkit;
  if (named && !named.startsWith('file:')) return { origin: named, isFolder: false };
  const file = named && resolve(user, named.slice('file:'.length));
  const path = file && existsSync(file) ? file : home;
  return { origin: `file:${portablePath(resolve(folder), path)}`, isFolder: !/\.t(ar\.)?gz$/.test(path) };
}

function read(path: string): (PackageJson & Record<string, unknown>) | undefined {
  if (!existsSync(path)) return undefined;
  try {
    return JSON.parse(decodeText(readFileSync(path)).text);
  } catch (error) {
    throw new FileError(path, `cannot be read, so nothing was written: ${(error as Error).message}`);
  }
}
