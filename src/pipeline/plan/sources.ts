import { basename, dirname } from 'node:path';
import { findLoosely, namesIn } from '../disk/find.js';
import { type FoundFile, glob } from '../disk/glob.js';
import { portablePath, resolvePath } from '../disk/paths.js';
import { everythingIn, isGlob, parsePattern } from '../disk/patterns.js';
import { isOutput, locateIn, type Scope } from '../disk/scope.js';
import { BuildError, type Location } from '../problem.js';
import { nearestWord } from '../suggest.js';

export interface Sources {
  files: FoundFile[];
  isLiteral: boolean;
}

/** The files that one `src` names. A file whose own name looks like a glob, such as `map[1].txt`, is just that file. */
export function findSources(scope: Scope, src: string, exclude: string[] | undefined, where: () => Location): Sources {
  const { disk, root } = scope;
  const typed = resolvePath(root, src);
  const looksLikeGlob = /[*?[{(]/.test(src) && isGlob(src);
  const file = looksLikeGlob ? typed : locateIn(scope, src);
  // A star is never taken literally, which spares the watcher paths that cannot exist.
  const kind = src.includes('*') ? 'missing' : disk.look(file).kind;
  const path = portablePath(root, file).normalize();

  if (kind === 'file' && isOutput(scope, file)) {
    throw new BuildError([{ ...where(), message: `${src} is written by this build, so it cannot be a source` }]);
  }
  if (kind === 'file') return { files: [{ file, path }], isLiteral: true };
  if (kind === 'folder') return { files: glob(scope, everythingIn(path || '.'), exclude), isLiteral: false };
  if (looksLikeGlob) return { files: glob(scope, parsePattern(src), exclude), isLiteral: false };
  const cause = disk.look(file).isLink ? 'is a link that leads to no file' : `does not exist${hint(scope, typed)}`;
  throw new BuildError([{ ...where(), message: `${src} ${cause}` }]);
}

function hint({ disk, root }: Scope, missing: string): string {
  const [otherCase] = findLoosely(disk, missing);
  if (otherCase) return `; on disk it is spelt ${portablePath(root, otherCase)}`;
  const near = nearestWord(basename(missing), namesIn(disk, dirname(missing)));
  return near === undefined ? '' : `; did you mean ${portablePath(root, resolvePath(dirname(missing), near))}?`;
}
