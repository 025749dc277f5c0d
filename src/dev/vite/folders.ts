import { resolve } from 'node:path';
import type { ResolvedConfig } from 'vite';

/** The folders whose files end up at the root of the built site. */
export function siteFoldersOf({ root, publicDir, build }: ResolvedConfig): string[] {
  return [publicDir, resolve(root, build.outDir)].filter(Boolean);
}
