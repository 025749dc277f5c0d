import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';

export interface PackageJson {
  version: string;
  dependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
}

/** Any library is taken to decide a result's bytes unless it is named here, so a new one cannot be forgotten. */
const NEVER_DECIDE_BYTES = ['vite', 'chokidar', '@standard-schema/spec', 'pixi.js', 'phaser', 'three'];

export function readPackageJson(folder: string): PackageJson {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

/** `name@version` of each installed library that a package uses: its optional peers and theirs too, to any depth. */
export function librariesOf(folder: string, packageJson: PackageJson): string[] {
  const found = new Map<string, string>();
  const visit = (user: string, { dependencies, peerDependencies }: PackageJson): void => {
    const names = Object.keys({ ...dependencies, ...peerDependencies });
    // pnpm and `npm link` put a link in node_modules. Node looks for a package's libraries from where it leads.
    const places = names.length > 0 ? libraryFolders(realpathSync.native(user)) : [];
    for (const name of names.filter((each) => !NEVER_DECIDE_BYTES.includes(each))) {
      const home = places.map((place) => join(place, name)).find((each) => existsSync(join(each, 'package.json')));
      if (home === undefined || found.has(home)) continue;
      const library = readPackageJson(home);
      found.set(home, `${name}@${library.version}`);
      visit(home, library);
    }
  };
  visit(folder, packageJson);
  // How a package manager lays them out must not matter to a shared cache.
  return [...new Set(found.values())].sort();
}

/** Where Node looks for what a module in this folder imports, nearest first. */
function libraryFolders(folder: string): string[] {
  const parent = dirname(folder);
  return [join(folder, 'node_modules'), ...(parent === folder ? [] : libraryFolders(parent))];
}
