// Impulse Tracker 2.14's packed samples: blocks of deltas, whose width in bits is changed by escape codes.
import type { ModuleFile } from './module-file.js';

const BLOCK_BYTES = 0x8000;
/** Up to this width, one code announces a new width. Above it, a range of codes holds the width itself. */
const NARROW = 6;

/** Fills `data`, and tells where the packed bytes end. Version 2.15 takes deltas twice. */
export function unpackItSample(
  file: ModuleFile,
  start: number,
  data: Int8Array | Int16Array,
  isDoubleDelta: boolean,
): number {
  const blockFrames = BLOCK_BYTES / data.BYTES_PER_ELEMENT;
  let at = start;
  for (let done = 0; done < data.length && at <= file.size; done += blockFrames) {
    const size = file.u16(at);
    const isWhole = unpackBlock(file.range(at + 2, size), data.subarray(done, done + blockFrames), isDoubleDelta);
    at += 2 + size;
    if (!isWhole && at <= file.size) file.warn('a compressed sample is damaged; part of it will be silent');
  }
  return at;
}

function unpackBlock(input: Uint8Array, output: Int8Array | Int16Array, isDoubleDelta: boolean): boolean {
  const sampleBits = output.BYTES_PER_ELEMENT * 8;
  const widest = sampleBits + 1;
  let bit = 0;
  const read = (count: number): number => {
    const at = bit >> 3;
    const bits = (input[at] | (input[at + 1] << 8) | (input[at + 2] << 16)) >> (bit & 7);
    bit += count;
    return bits & ((1 << count) - 1);
  };
  let width = widest;
  // A code never names the width that is in use.
  const otherWidth = (code: number): number => (code + 1 < width ? code + 1 : code + 2);

  for (let done = 0, sum = 0, sumOfSums = 0; done < output.length; ) {
    if (width > widest || bit + width > input.length * 8) return false;
    const code = read(width);
    const top = 1 << (width - 1);
    const widthCode = code - (top - sampleBits / 2);
    if (width <= NARROW && code === top) width = otherWidth(read(sampleBits === 8 ? 3 : 4));
    else if (width > NARROW && width < widest && widthCode >= 0 && widthCode < sampleBits)
      width = otherWidth(widthCode);
    else if (width === widest && code >= top) width = code - top + 1;
    else {
      sum = (sum + (code >= top ? code - 2 * top : code)) | 0;
      sumOfSums = (sumOfSums + sum) | 0;
      output[done++] = isDoubleDelta ? sumOfSums : sum;
    }
  }
  return true;
}
