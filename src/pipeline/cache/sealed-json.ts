import { readFileSync } from 'node:fs';
import { replaceFile } from '../disk/staged-file.js';
import { sha256 } from '../hash.js';

/** Writes JSON below a line that holds its hash and the writer's version. */
export function writeSealed(path: string, version: string, value: unknown): void {
  const json = Buffer.from(JSON.stringify(value));
  replaceFile(path, [Buffer.from(`${version} ${sha256(json)}\n`), json]);
}

/** Returns nothing for a file that is missing, damaged or another version's. */
export function readSealed<T>(path: string, version: string): T | undefined {
  try {
    const bytes = readFileSync(path);
    const lineEnd = bytes.indexOf('\n');
    const json = bytes.subarray(lineEnd + 1);
    return bytes.toString('utf8', 0, lineEnd) === `${version} ${sha256(json)}`
      ? JSON.parse(json.toString())
      : undefined;
  } catch {
    return undefined;
  }
}
