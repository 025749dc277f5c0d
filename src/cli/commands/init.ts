import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DEFAULT_MANIFEST } from '../../pipeline/names.js';
import { packageRoot } from '../../toolkit.js';
import { defineCommand, FileError } from '../command.js';
import { paint, plain, say } from '../terminal.js';

/** Each file of the new project, and where the package keeps it. */
const TEMPLATE: Record<string, string> = {
  [DEFAULT_MANIFEST]: 'template/pipeline.yaml',
  'game.mjs': 'template/game.mjs',
  'assets/hello.txt': 'template/hello.txt',
  'assets/fonts/tiny.png': 'assets/fonts/tiny.png',
  'rezfiles/.gitignore': 'template/gitignore',
};

export default defineCommand({
  summary: 'Start a small working project; overwrites nothing',
  operands: ['[DIR]'],
  flags: {},
  async run([folder = '.']) {
    const manifest = join(folder, DEFAULT_MANIFEST);
    if (existsSync(manifest)) throw new FileError(manifest, 'exists already, so nothing was written');
    for (const [name, source] of Object.entries(TEMPLATE)) {
      const path = join(folder, name);
      const created = createNew(path, readFileSync(new URL(source, packageRoot)));
      say(`${created ? paint('green', 'created') : paint('yellow', 'kept   ')} ${plain(path)}`);
    }
    say(`\nNext${folder === '.' ? '' : `, in ${plain(folder)}`}: "npx rezkit build", then "node game.mjs".`);
  },
});

function createNew(path: string, bytes: Uint8Array): boolean {
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(path, bytes, { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}
