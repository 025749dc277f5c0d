import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The contents of every file under a folder. */
export function readFiles(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => new Uint8Array(readFileSync(join(entry.parentPath, entry.name))));
}
