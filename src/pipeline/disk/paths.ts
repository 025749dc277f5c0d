import { relative, resolve, sep } from 'node:path';

/** Manifests written on Windows work everywhere. */
export function withSlashes(path: string): string {
  return path.replaceAll('\\', '/');
}

export function resolvePath(folder: string, path: string): string {
  return resolve(folder, withSlashes(path));
}

/** The same on every system, so that it can go into names, keys and the lock file. */
export function portablePath(folder: string, path: string): string {
  return relative(folder, path).split(sep).join('/');
}

/** `join` for a plain name, without the cost of normalising. */
export function childPath(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}

/** Orders by code unit, which no locale changes. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
