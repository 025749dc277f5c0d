import { viewOf } from '../../formats/bytes.js';
import { finishChecksum, SEED_LANES } from '../../formats/checksum.js';
import { STRIPES_BINARY } from './stripes-binary.js';

/** What stripes.as.ts exports. */
interface Stripes {
  memory: WebAssembly.Memory;
  hashStripes(start: number, stop: number): void;
}

/** The input follows the lanes, in pieces that stay in the processor's cache. */
const INPUT = 16;
const PIECE_SIZE = 1 << 15;

const stripes = new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(STRIPES_BINARY)))
  .exports as unknown as Stripes;
const memory = new Uint8Array(stripes.memory.buffer);
const lanes = new Int32Array(memory.buffer, 0, SEED_LANES.length);

/** The archive's checksum, in WebAssembly: a build is over before JavaScript has warmed up. */
export function quickChecksum(bytes: Uint8Array): number {
  lanes.set(SEED_LANES);
  for (let at = 0; at < bytes.length; at += PIECE_SIZE) {
    const piece = bytes.subarray(at, at + PIECE_SIZE);
    memory.set(piece, INPUT);
    stripes.hashStripes(INPUT, INPUT + piece.length);
  }
  return finishChecksum(lanes, bytes, viewOf(bytes));
}
