// Compiles the mixer's AssemblyScript. The result is committed, so that building and testing need not wait for it.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { main } from 'assemblyscript/asc';

const MIXER = new URL('../src/runtime/song/mixer/', import.meta.url);
const OPTIONS = '--enable simd --runtime stub --initialMemory 1 --optimizeLevel 3 --shrinkLevel 0 --outFile simd.wasm';

export async function compileSimd() {
  let binary;
  const { error, stderr } = await main(['simd.as.ts', '--baseDir', fileURLToPath(MIXER), ...OPTIONS.split(' ')], {
    writeFile(_name, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(stderr.toString(), { cause: error });
  return [...binary];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const lines = `${(await compileSimd()).join(', ')},`.match(/\S.{0,116},/g);
  const source = `// Made from simd.as.ts by \`npm run build:simd\`.\nexport const SIMD_BINARY: number[] = [\n  ${lines.join('\n  ')}\n];\n`;
  writeFileSync(new URL('simd-binary.ts', MIXER), source);
}
