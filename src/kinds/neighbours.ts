import { RezError } from '../formats/error.js';
import type { Resource } from './kind.js';

/** The resource that another names by a path from its own folder, as an atlas names its page. */
export async function readNeighbour({ entry, rez }: Resource, path: string): Promise<Resource> {
  const parts = (entry.name ?? '').split(/[/\\:]/).slice(0, -1);
  for (const part of path.split(/[/\\]/)) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  }
  const name = parts.join('/');
  const found = rez.entry(name);
  if (!found) throw new RezError('not-found', `It needs "${name}", which is not in this archive.`);
  return { entry: found, bytes: await rez.read(found.id), rez };
}
