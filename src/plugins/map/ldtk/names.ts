import { posix } from 'node:path';
import { RezError } from '../../../formats/error.js';
import type { LoadedLevel } from './project.js';

/** Where the resources made from a project go: `maps/world` for `maps/world.ldtk`. */
export function folderOf(project: string): string {
  const extension = posix.extname(project);
  return extension ? project.slice(0, -extension.length) : `${project}.levels`;
}

/** Each level's resource is `LEVEL.json`, or `WORLD/LEVEL.json` where several worlds have a level of that name. */
export function nameLevels(levels: readonly LoadedLevel[], folder: string): Map<LoadedLevel, string> {
  const uses = new Map<string, number>();
  for (const { identifier } of levels)
    uses.set(identifier.toLowerCase(), (uses.get(identifier.toLowerCase()) ?? 0) + 1);
  const owners = new Map<string, LoadedLevel>();
  const names = new Map<LoadedLevel, string>();
  for (const level of levels) {
    const world = uses.get(level.identifier.toLowerCase()) === 1 ? '' : (level.world ?? '');
    const name = posix.join(folder, world, `${level.identifier}.json`);
    const owner = owners.get(name.toLowerCase());
    if (owner) throw new RezError('corrupt', `${owner.label} and ${level.label} would both be "${name}". Rename one.`);
    owners.set(name.toLowerCase(), level);
    names.set(level, name);
  }
  return names;
}
