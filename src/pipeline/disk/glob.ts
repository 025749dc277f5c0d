import { BuildError, causeOf } from '../problem.js';
import type { Disk } from './disk.js';
import { findExactly } from './find.js';
import { realPath } from './links.js';
import { childPath, compareText, portablePath, resolvePath } from './paths.js';
import { excluderOf, matcherOf, type Pattern } from './patterns.js';

export interface FoundFile {
  /** Absolute, as the disk spells it. */
  file: string;
  /** Under the root, with `/`, in Unicode normal form C. */
  path: string;
}

export interface GlobScope {
  disk: Disk;
  root: string;
  /** The real paths of rezkit's own files, which no glob takes. */
  reserved: ReadonlySet<string>;
}

/** What editors, file managers and merges leave behind. */
const LEFTOVER_FILE =
  /~$|^#(?=.*#$)|^~\$|(?<=\.)(sw[o-px]|tmp|bak|orig|rej|crswap|crdownload|kate-swp|blend\d)$|(?<=\.)tmp(?=[.-]?\d[\da-f.-]*$)|___jb_(?=\w+___$)|^(4913|thumbs\.db|ehthumbs\.db|desktop\.ini|icon\r)$/i;
const FOREIGN_FOLDER = /^(__MACOSX|node_modules)$/;

/** The files that match, sorted by path. Dot files, leftovers and foreign folders count only if the glob spells them out. */
export function glob({ disk, root, reserved }: GlobScope, pattern: Pattern, exclude: string[] = []): FoundFile[] {
  const matches = matcherOf(pattern);
  const excluded = excluderOf(exclude);
  const wantsDots = /(^|[/{,])\./.test(pattern.glob);
  const isUnwanted = (name: string, kind: RegExp): boolean => {
    const mark = kind.exec(name)?.[0];
    return mark !== undefined && !pattern.glob.includes(mark);
  };
  const start = findExactly(disk, resolvePath(root, pattern.base));
  const prefix = start === root ? '' : `${portablePath(root, start).normalize()}/`;
  const found: FoundFile[] = [];

  /** `ancestors` are real paths, the folder's own first. */
  const walk = (folder: string, under: string, depthLeft: number, ancestors: string[]): void => {
    for (const entry of listOrFail(disk, folder)) {
      const { name } = entry;
      if (name[0] === '.' && !wantsDots) continue;
      const file = childPath(folder, name);
      const path = under + name.normalize();
      const linked = entry.isSymbolicLink();
      const real = linked ? realPath(file) : childPath(ancestors[0], name);
      if (reserved.has(real)) continue;
      if (linked ? disk.look(file).kind === 'folder' : entry.isDirectory()) {
        if (
          depthLeft === 1 ||
          ancestors.includes(real) ||
          isUnwanted(name, FOREIGN_FOLDER) ||
          excluded.folder(prefix + path)
        )
          continue;
        walk(file, `${path}/`, depthLeft - 1, [real, ...ancestors]);
      } else if (linked ? disk.look(file).kind === 'file' : entry.isFile()) {
        if (matches(path) && !isUnwanted(name, LEFTOVER_FILE) && !excluded.file(prefix + path))
          found.push({ file, path: prefix + path });
      }
    }
  };

  const depth = pattern.glob.includes('**') ? Infinity : pattern.glob.split('/').length;
  if (disk.look(start).kind === 'folder') walk(start, '', depth, [realPath(start)]);
  return found.sort((a, b) => compareText(a.path, b.path) || compareText(a.file, b.file));
}

/** Whether this build writes the file, so that no result may depend on it. */
export function isOutput({ reserved }: GlobScope, file: string): boolean {
  return !/\.ya?ml$/.test(file) && reserved.has(realPath(file));
}

function listOrFail(disk: Disk, folder: string): ReturnType<Disk['list']> {
  try {
    return disk.list(folder);
  } catch (error) {
    throw new BuildError([{ file: folder, message: `cannot list the folder: ${causeOf(error)}` }]);
  }
}
