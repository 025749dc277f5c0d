import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { StagedFile } from '../pipeline/disk/staged-file.js';
import { causeOf, isSystemError } from '../pipeline/problem.js';
import { FileError } from './command.js';

/** Writes a command's `-o` file whole or not at all, and never over one of its `inputs`. Returns its size. */
export async function writeOutput(
  path: string,
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  inputs: string[],
): Promise<number> {
  let staged: StagedFile | undefined;
  try {
    const existing = statSync(path, { bigint: true, throwIfNoEntry: false });
    if (existing && !existing.isFile()) throw new FileError(path, 'is not a regular file; choose another output');
    for (const { dev, ino } of inputs.map((input) => statSync(input, { bigint: true }))) {
      if (existing?.ino === ino && existing.dev === dev)
        throw new FileError(path, 'is an input; choose another output');
    }
    staged = new StagedFile(resolve(path));
    let size = 0;
    for await (const chunk of chunks) {
      staged.append([chunk]);
      size += chunk.length;
    }
    staged.commit();
    return size;
  } catch (error) {
    throw isSystemError(error) ? new FileError(path, `cannot be written: ${causeOf(error)}`) : error;
  } finally {
    staged?.discard();
  }
}
