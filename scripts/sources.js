import { readdirSync } from 'node:fs';

/** The TypeScript modules under a folder, sorted, with `/` in their paths. */
export function sourcesIn(folder) {
  const files = readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file.replaceAll('\\', '/')}`);
  return files.filter((file) => /(?<!\.d|\.as)\.ts$/.test(file)).sort();
}
