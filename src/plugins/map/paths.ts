import { posix } from 'node:path';

/** The path under `root` of what the file at `from` calls `path`. Either may climb out of `root`. */
export function resolvePath(from: string, path: string): string {
  const slashed = path.replaceAll('\\', '/');
  return isAbsolute(slashed) ? slashed : posix.join(posix.dirname(from), slashed);
}

/** Whether a path starts at the top of a disk, or is a URL. */
export function isAbsolute(path: string): boolean {
  return /^(\/|[a-z][a-z\d+.-]*:\/)/i.test(path);
}

/** What the resource `from` calls the resource `to`. */
export function pathBetween(from: string, to: string): string {
  const [folders, target] = [from.split('/').slice(0, -1), to.split('/')];
  let common = 0;
  while (common < folders.length && common < target.length - 1 && folders[common] === target[common]) common++;
  return [...folders.slice(common).map(() => '..'), ...target.slice(common)].join('/');
}

/** A name for a file that may lie outside `root`. A URL cannot climb above its site, so each `..` becomes `_`. */
export function insideRoot(path: string): string {
  return isAbsolute(path) ? `_/${path.replace(/^[^/]*\/+/, '')}` : path.replace(/(?<=^(\.\.\/)*)\.\.\//g, '_/');
}
