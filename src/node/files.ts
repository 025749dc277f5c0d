import { isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { RezError } from '../formats/error.js';

/** A path, or a `file:` URL. */
export type PathLike = string | { readonly href: string };

export function toPath(path: PathLike): string {
  return typeof path === 'string' ? path : fileURLToPath(path.href);
}

export function isMissing(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR'].includes((error as { code?: string }).code ?? '');
}

export function fileError(path: string, cause: unknown): RezError {
  if (isMissing(cause)) return new RezError('not-found', `${path} does not exist.`, { cause });
  return new RezError('io', `${path} cannot be read: ${(cause as Error).message}`, { cause });
}

export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== '..' && !isAbsolute(route);
}
