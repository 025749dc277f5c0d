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
