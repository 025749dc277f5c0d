import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { anyModule } from './random-modules.js';

/** A copy of the player, which has chosen its kernels on a platform with this `WebAssembly`. */
async function load(webAssembly) {
  vi.resetModules();
  const player = await import('../../../src/runtime/song/index.js');
  const { getKernels } = await import('../../../src/runtime/song/mixer/kernels.js');
  vi.stubGlobal('WebAssembly', webAssembly);
  const kernels = getKernels();
  vi.unstubAllGlobals();
  return { ...player, kernels };
}

const simd = await load(WebAssembly);
const plain = await load(undefined);

test('SIMD is used only where there is WebAssembly', () => {
  expect([simd.kernels.addLinear, plain.kernels.addLinear]).toEqual([expect.any(Function), undefined]);
});

test.each([
  ['floats within a millionth', Float32Array, 1e-6],
  ['16-bit samples within a step', Int16Array, 1],
])('the plain loops give the same %s', (_, Type, tolerance) => {
  const options = fc.record({ sampleRate: fc.integer({ min: 1000, max: 20_000 }), volume: fc.nat(255) });
  const property = fc.property(anyModule, options, (file, settings) => {
    const [fast, slow] = [simd, plain].map(({ Sequencer, importModule }) => {
      const sequencer = new Sequencer(settings);
      sequencer.play(importModule(file));
      const output = new Type(8002);
      sequencer.render(output);
      return output;
    });
    expect(fast.findIndex((value, at) => !(Math.abs(value - slow[at]) <= tolerance))).toBe(-1);
  });
  fc.assert(property, { numRuns: 200 });
});

test.each(Object.entries({ simd, plain }))(
  '%s: rounds to the nearest step, halves up, and clips at any level',
  (_, { kernels }) => {
    const levels = [0.4, 0.6, 2.5, 32767, 32768, 5e5, 2e7, 3e9];
    kernels.left.set([0, ...levels.map((level) => level / 32768)]);
    kernels.right.set([0, ...levels.map((level) => -level / 32768)]);
    kernels.quantize(1, 1 + levels.length, 255);
    const clipped = Array(4).fill([32767, -32768]).flat();
    expect([...kernels.words.subarray(0, 2 * levels.length)]).toEqual([0, 0, 1, -1, 3, -2, 32767, -32767, ...clipped]);
  },
);
