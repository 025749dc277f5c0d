import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { compile, MODULES } from '../scripts/compile-simd.js';
import { checksum } from '../src/formats/checksum.js';
import { quickChecksum } from '../src/pipeline/checksum/quick-checksum.js';

test.each(Object.entries(MODULES))(
  'the committed binary of %s is what its source compiles to',
  async (name, folder) => {
    const [binary] = Object.values(await import(resolve(folder, `${name}-binary.ts`)));
    expect(binary, 'run "npm run build:simd"').toEqual(await compile(name));
  },
);

test("the builder's checksum is the runtime's, at every kind of length", () => {
  const bytes = Uint8Array.from({ length: 100_003 }, (_, at) => (at * at) >> 3);
  const pieces = [0, 1, 15, 16, 17, 32_767, 32_768, 32_769, 65_552, 100_000].map((size) => bytes.subarray(3, 3 + size));
  expect(pieces.map(quickChecksum)).toEqual(pieces.map(checksum));
});
