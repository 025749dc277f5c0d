import { mkdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Disk } from '../../pipeline/disk/disk.js';
import { portablePath } from '../../pipeline/disk/paths.js';
import type { ArchiveData } from '../../pipeline/manifest/schema.js';
import { DEFAULT_MANIFEST } from '../../pipeline/names.js';
import { causeOf, displayPath, isSystemError } from '../../pipeline/problem.js';
import { isScript } from '../../pipeline/script/detect.js';
import { readScript } from '../../pipeline/script/read-script.js';
import { count } from '../../pipeline/sizes.js';
import { FileError } from '../command.js';
import { createFile } from '../create-file.js';
import { manifestText } from '../manifest-text.js';
import { paint, plain, say, sayProblems } from '../terminal.js';

/** Writes a script's manifest to `output`, a file or a folder. */
export function convert(script: string, output: string = dirname(script)): void {
  const disk = new Disk();
  const file = resolve(script);
  if (disk.look(file).kind === 'folder') throw new FileError(file, 'is a folder; name a MakeRez script');
  const { bytes } = disk.read(file);
  if (!isScript(file, bytes)) throw new FileError(file, 'is not a MakeRez script');
  const { data, comments, warnings } = readScript(file, bytes, disk);

  const target = resolve(disk.look(output).kind === 'folder' ? join(output, DEFAULT_MANIFEST) : output);
  const archive = moved(data.archives[0], dirname(file), dirname(target));
  write(target, manifestText({ heading: [`Converted from ${basename(file)} by rezkit.`], archive, comments }));
  sayProblems('warning', warnings);
  say(`${paint('green', 'created')} ${plain(displayPath(target))}, with ${count(archive.assets.length, 'resource')}`);
}

/** The same archive, for a manifest in another folder. */
function moved({ output, ids, ...rest }: ArchiveData, from: string, to: string): ArchiveData {
  const rebased = (path: string): string => portablePath(to, resolve(from, path));
  return { output: rebased(output), root: rebased('.') || undefined, ids: ids?.map(rebased), ...rest };
}

function write(target: string, text: string): void {
  mkdirSync(dirname(target), { recursive: true });
  try {
    createFile(target, Buffer.from(text));
  } catch (error) {
    if (!isSystemError(error)) throw error;
    const exists = 'exists already, so nothing was written; name another file with -o';
    throw new FileError(target, error.code === 'EEXIST' ? exists : `cannot be written: ${causeOf(error)}`);
  }
}
