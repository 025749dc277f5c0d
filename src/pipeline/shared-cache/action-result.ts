// The three fields of Bazel's ActionResult protobuf that we use. bazel-remote refuses an /ac/ entry
// that is not one, adds fields of its own, and serves it only while the blob that it names is still there.
//
//   ActionResult { OutputFile output_files = 2 }
//   OutputFile   { string path = 1; Digest digest = 2 }
//   Digest       { string hash = 1; int64 size_bytes = 2 }
import { RezError } from '../../formats/error.js';

export interface Digest {
  hash: string;
  size: number;
}

const [VARINT, FIXED_64, BYTES, FIXED_32] = [0, 1, 2, 5];
const OUTPUT_FILES = 2;
const [PATH, DIGEST] = [1, 2];
const [HASH, SIZE_BYTES] = [1, 2];
const MAX_VARINT_LENGTH = 10;

export function encodeActionResult({ hash, size }: Digest): Uint8Array {
  const digest = [...field(HASH, [...Buffer.from(hash)]), (SIZE_BYTES << 3) | VARINT, ...varint(size)];
  return Uint8Array.from(field(OUTPUT_FILES, [...field(PATH, [...Buffer.from('result')]), ...field(DIGEST, digest)]));
}

export function decodeActionResult(bytes: Uint8Array): Digest {
  const digest = fieldsOf(fieldsOf(fieldsOf(bytes).get(OUTPUT_FILES)).get(DIGEST));
  const [hash, size] = [digest.get(HASH), digest.get(SIZE_BYTES)];
  const text = hash instanceof Uint8Array ? Buffer.from(hash).toString() : '';
  return /^[0-9a-f]{64}$/.test(text) && typeof size === 'number' ? { hash: text, size } : malformed();
}

function field(number: number, bytes: number[]): number[] {
  return [(number << 3) | BYTES, ...varint(bytes.length), ...bytes];
}

function varint(value: number): number[] {
  return value < 0x80 ? [value] : [(value % 0x80) | 0x80, ...varint(Math.floor(value / 0x80))];
}

function fieldsOf(message: Uint8Array | number | undefined): Map<number, Uint8Array | number> {
  if (!(message instanceof Uint8Array)) return malformed();
  let at = 0;
  const readVarint = (): number => {
    let value = 0;
    for (let place = 0; place < MAX_VARINT_LENGTH && at < message.length; place++) {
      value += (message[at] & 0x7f) * 0x80 ** place;
      if (message[at++] < 0x80) return value;
    }
    return malformed();
  };
  const readBytes = (length: number): Uint8Array => {
    at += length;
    return at > message.length ? malformed() : message.subarray(at - length, at);
  };
  const readers: Record<number, () => Uint8Array | number> = {
    [VARINT]: readVarint,
    [FIXED_64]: () => readBytes(8),
    [BYTES]: () => readBytes(readVarint()),
    [FIXED_32]: () => readBytes(4),
  };
  const fields = new Map<number, Uint8Array | number>();
  while (at < message.length) {
    const tag = readVarint();
    fields.set(tag >>> 3, (readers[tag & 7] ?? malformed)());
  }
  return fields;
}

function malformed(): never {
  throw new RezError('corrupt', 'it sent something that is no action result');
}
