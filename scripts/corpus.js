import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CORPUS = process.env.REZKIT_CORPUS ?? fileURLToPath(new URL('../.cache/corpus', import.meta.url));

/** The folder that holds a Debian package's files. The package is fetched and unpacked on first use, not installed. */
export function debianPackage(name) {
  const folder = join(CORPUS, name);
  if (existsSync(folder)) return folder;
  mkdirSync(CORPUS, { recursive: true });
  const scratch = mkdtempSync(`${folder}.part-`);
  try {
    execFileSync('apt-get', ['download', '-qq', name], { cwd: scratch, stdio: 'pipe' });
    execFileSync('dpkg', ['-x', readdirSync(scratch)[0], 'files'], { cwd: scratch });
    renameSync(join(scratch, 'files'), folder);
  } catch (error) {
    // Another test file may have unpacked it meanwhile.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}

/** The data of the game Pingus: 1,825 files, 21,882,246 bytes. */
export function pingus() {
  return join(debianPackage('pingus-data'), 'usr/share/games/pingus/data');
}
