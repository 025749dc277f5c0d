import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export { debianPackage, pingus } from '../../scripts/corpus.js';

const SHARED = process.env.REZKIT_SHARED ?? fileURLToPath(new URL('../../../shared', import.meta.url));

/** A path in the folder of third-party fixtures that lies beside the checkout. */
export function shared(...parts) {
  return join(SHARED, ...parts);
}

export function findProgram(name) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin'];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/**
 * For `describe.skipIf`. Each need is `shared` or a program (`apt-get` for the corpus). CI installs the programs, so
 * there a missing one fails. It cannot fetch the shared folder.
 */
export function lacks(...needs) {
  const missing = needs.filter((need) => need !== 'shared' && !findProgram(need));
  if (missing.length > 0 && process.env.CI) throw new Error(`Interop tests need ${missing.join(', ')}`);
  return missing.length > 0 || (needs.includes('shared') && !existsSync(SHARED));
}
