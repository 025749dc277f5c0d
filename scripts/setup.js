// Readies a checkout for any npm script: installs the locked dependencies if they are not there, and builds.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

function isInstalled() {
  const locked = Object.entries(readJson('package-lock.json').packages).filter(
    ([path, { optional }]) => path && !optional,
  );
  return locked.every(
    ([path, { version }]) => existsSync(`${path}/package.json`) && readJson(`${path}/package.json`).version === version,
  );
}

if (!isInstalled()) execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: 'inherit' });
await import('./build.js');
