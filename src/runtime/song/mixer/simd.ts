import { SIMD_BINARY } from './simd-binary.js';

/** What simd.as.ts exports. */
export interface Simd {
  memory: WebAssembly.Memory;
  addLinear(position: number, step: number, start: number, end: number): void;
  quantize(start: number, end: number, volume: number): void;
}

/** Gives nothing where there is no WebAssembly or no SIMD, or a page's security policy forbids them. */
export function loadSimd(): Simd | undefined {
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(SIMD_BINARY))).exports as unknown as Simd;
  } catch {
    return undefined;
  }
}
