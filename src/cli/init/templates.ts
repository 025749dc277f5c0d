import { readdirSync } from 'node:fs';
import { DEFAULT_MANIFEST } from '../../pipeline/names.js';
import { packageRoot } from '../../toolkit.js';

export interface Template {
  /** Each file of the new project, and where the package keeps it. */
  files: Record<string, string>;
  /** For a web game: what its package.json needs besides rezkit, Vite and TypeScript. */
  packages?: { dependencies?: Record<string, string>; devDependencies?: Record<string, string> };
}

/** The files in one of the package's folders, as they would lie in the project's folder `to`. */
function filesOf(from: string, to: string, ...names: string[]): Template['files'] {
  const chosen = names.length > 0 ? names : readdirSync(new URL(`${from}/`, packageRoot)).sort();
  return Object.fromEntries(chosen.map((name) => [`${to}${name}`, `${from}/${name}`]));
}

function webFiles(): Template['files'] {
  return {
    ...filesOf(
      'template/web',
      '',
      DEFAULT_MANIFEST,
      'index.html',
      'tsconfig.json',
      'vite.config.js',
      'src/archive.ts',
      'src/input.ts',
    ),
    ...filesOf('template/web/assets/sprites', 'assets/sprites/'),
    ...filesOf('assets', 'assets/', 'fonts/menu.png', 'music/theme.mod'),
    'assets/sounds/coin.wav': 'assets/sounds/brick.wav',
    // npm leaves files of this name out of a package.
    '.gitignore': 'template/web/gitignore',
  };
}

function flatGameFiles(engine: string, ...modules: string[]): Template['files'] {
  return {
    ...webFiles(),
    ...filesOf('template/web/assets/maps', 'assets/maps/'),
    ...filesOf('template/web/src', 'src/', 'world.ts', ...modules),
    ...filesOf(`template/${engine}`, 'src/'),
  };
}

export const TEMPLATES: Record<string, () => Template> = {
  node: () => ({
    files: {
      ...filesOf('template/node', '', DEFAULT_MANIFEST, 'game.mjs'),
      'assets/hello.txt': 'template/node/hello.txt',
      'assets/fonts/tiny.png': 'assets/fonts/tiny.png',
      'rezfiles/.gitignore': 'template/node/gitignore',
    },
  }),
  canvas: () => ({ files: flatGameFiles('canvas', 'audio.ts'), packages: {} }),
  pixi: () => ({ files: flatGameFiles('pixi', 'audio.ts'), packages: { dependencies: { 'pixi.js': '^8.23.0' } } }),
  phaser: () => ({ files: flatGameFiles('phaser'), packages: { dependencies: { phaser: '^4.3.0' } } }),
  three: () => ({
    files: {
      ...webFiles(),
      ...filesOf('template/three', '', DEFAULT_MANIFEST),
      ...filesOf('template/three', 'src/', 'main.ts', 'sprite.ts', 'label.ts'),
      ...filesOf('template/three/assets/models', 'assets/models/'),
    },
    packages: { dependencies: { three: '^0.188.0' }, devDependencies: { '@types/three': '^0.188.0' } },
  }),
};
