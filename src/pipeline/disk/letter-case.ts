// Windows and macOS find a file under any letter case, so a misspelt path builds there and fails on Linux.
import { basename, dirname, join, relative, sep } from 'node:path';
import type { Disk } from './disk.js';
import { tryStat } from './facts.js';
import { spellingsOf } from './find.js';

/** Whether the disk that an existing file is on ignores letter case. */
export function ignoresCase(file: string): boolean {
  const name = basename(file);
  const otherCase = name === name.toUpperCase() ? name.toLowerCase() : name.toUpperCase();
  const twin = otherCase === name ? undefined : tryStat(join(dirname(file), otherCase));
  return twin !== undefined && twin.ino === tryStat(file)?.ino;
}

/** A path with each name below `base` spelt as its folder lists it. */
export function asListed(disk: Disk, base: string, path: string): string {
  const names = relative(base, path).split(sep);
  // On Windows, a path on another drive has no relative form.
  if (join(base, ...names) !== path) return path;
  return names.reduce((folder, name) => {
    const spellings = name === '..' ? [] : spellingsOf(disk, folder, name);
    const isRight = spellings.length === 0 || spellings.some((each) => each.normalize() === name.normalize());
    return join(folder, isRight ? name : spellings[0]);
  }, base);
}
