import { realpathSync } from 'node:fs';
import { posix } from 'node:path';
import picomatch from 'picomatch';
import { BuildError, causeOf } from '../problem.js';
import type { Disk } from './disk.js';
import { findExactly } from './find.js';
import { childPath, compareText, resolvePath, withSlashes } from './paths.js';

export interface FoundFile {
  /** Absolute, as the disk spells it. */
  file: string;
  /** Under the root, with `/`, in Unicode normal form C. */
  path: string;
}

export interface GlobScope {
  disk: Disk;
  root: string;
  /** rezkit's own files, which no glob takes. */
  reserved: ReadonlySet<string>;
}

/** What editors, file managers and merges leave behind. A glob takes them only if it spells them out. */
const LEFTOVER =
  /~$|^#.*#$|^~\$|\.(sw[o-px]|tmp|bak|orig|rej|crswap|crdownload|kate-swp|blend\d)$|\.tmp[.-]?\d[\da-f.-]*$|___jb_\w+___$|^(4913|thumbs\.db|ehthumbs\.db|desktop\.ini|icon\r|__macosx|node_modules)$/i;

export function isGlob(pattern: string): boolean {
  return picomatch.scan(normalizePattern(pattern)).isGlob;
}

/** The pattern for everything in a folder, whatever characters its name has. */
export function everythingIn(folder: string): { base: string; glob: string } {
  return { base: posix.normalize(`${withSlashes(folder)}/`).replace(/^\.\/$|\/$/, ''), glob: '**/*' };
}

/** The files that match, sorted by path. An `exclude` that names a folder leaves out all that is in it. */
export function glob(
  scope: GlobScope,
  pattern: string | { base: string; glob: string },
  exclude: string[] = [],
): FoundFile[] {
  const { base, glob: rest } = typeof pattern === 'string' ? splitPattern(pattern) : pattern;
  const segments = rest.split('/');
  const matches = rest === '**/*' ? () => true : picomatch(rest, { windows: false });
  const excluded =
    exclude.length > 0 ? picomatch(exclude.map(normalizePattern), { dot: true, windows: false }) : () => false;
  const wantsDots = /(^|[/{,])\./.test(rest);
  const wantsLeftovers = segments.some((segment) => LEFTOVER.test(segment));
  const prefix = base === '' ? '' : `${base.normalize()}/`;
  const found: FoundFile[] = [];

  const walk = (folder: string, under: string, depthLeft: number, ancestors: string[]): void => {
    for (const entry of listOrFail(scope.disk, folder)) {
      if ((entry.name[0] === '.' && !wantsDots) || (LEFTOVER.test(entry.name) && !wantsLeftovers)) continue;
      const file = childPath(folder, entry.name);
      const path = under + entry.name.normalize();
      if (scope.reserved.has(file) || excluded(prefix + path)) continue;
      const linked = entry.isSymbolicLink();
      if (entry.isDirectory() || (linked && scope.disk.look(file).kind === 'folder')) {
        const real = linked ? realpathSync(file) : childPath(ancestors[0], entry.name);
        if (depthLeft > 1 && !ancestors.includes(real)) walk(file, `${path}/`, depthLeft - 1, [real, ...ancestors]);
      } else if ((entry.isFile() || (linked && scope.disk.look(file).kind === 'file')) && matches(path)) {
        found.push({ file, path: prefix + path });
      }
    }
  };

  const start = findExactly(scope.disk, resolvePath(scope.root, base));
  if (scope.disk.look(start).kind === 'folder') {
    walk(start, '', rest.includes('**') ? Infinity : segments.length, [realpathSync(start)]);
  }
  return found.sort((a, b) => compareText(a.path, b.path) || compareText(a.file, b.file));
}

function splitPattern(pattern: string): { base: string; glob: string } {
  const segments = normalizePattern(pattern).split('/');
  const firstGlob = segments.findIndex((segment) => picomatch.scan(segment).isGlob || segment.includes('{'));
  const base = segments.slice(0, firstGlob).join('/').replaceAll('\\', '');
  return { base, glob: segments.slice(firstGlob).join('/') };
}

/** Parentheses are common in file names, so they stay plain unless they open an extended glob such as `@(a|b)`. */
function normalizePattern(pattern: string): string {
  return posix
    .normalize(withSlashes(pattern).normalize())
    .replace(/(?<=.)\/$/, '')
    .replace(/(?<![@!+])\(([^()|]*)\)/g, '\\($1\\)');
}

function listOrFail(disk: Disk, folder: string): ReturnType<Disk['list']> {
  try {
    return disk.list(folder);
  } catch (error) {
    throw new BuildError([{ file: folder, message: `cannot list the folder: ${causeOf(error)}` }]);
  }
}
