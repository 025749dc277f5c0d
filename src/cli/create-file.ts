import { closeSync, openSync, rmSync } from 'node:fs';
import { writeAll } from '../pipeline/disk/staged-file.js';

/** Writes a new file whole, or not at all. It fails with EEXIST if anything, even a broken link, has the name. */
export function createFile(path: string, bytes: Uint8Array): void {
  const descriptor = openSync(path, 'wx');
  try {
    try {
      writeAll(descriptor, bytes);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  }
}
