import { readdirSync } from 'node:fs';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageRoot } from '../../toolkit.js';

const TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.map': 'application/json',
  '.svg': 'image/svg+xml',
};

/** Nothing but our own files may run or be fetched, and no string may become markup. Blobs are for the previews. */
export const INSPECTOR_POLICY: string = [
  "default-src 'none'",
  // The MP3 decoder is WebAssembly.
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self'",
  "connect-src 'self'",
  "img-src 'self' blob:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

/** By the names that they are served under. A request can only pick from this list, and never makes a path. */
export function inspectorFiles(): Map<string, { file: string; type: string }> {
  const names = readdirSync(new URL('dist/inspector', packageRoot));
  const paths = [
    ['', 'inspector/index.html'],
    ['worklet.js', 'runtime/song/worklet.js'],
    ['worklet.js.map', 'runtime/song/worklet.js.map'],
    ...names.map((name) => [name, `inspector/${name}`]),
  ];
  return new Map(
    paths.map(([name, path]) => [
      name,
      { file: fileURLToPath(new URL(`dist/${path}`, packageRoot)), type: TYPES[extname(path)] },
    ]),
  );
}
