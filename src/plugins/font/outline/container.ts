// The wrappers around a font's tables. HarfBuzz reads no WOFF, and takes a table that is cut short for a missing one.
import { RezError } from '../../../formats/error.js';
import { tagAt, viewOf } from '../../picture/picture.js';

const SINGLE_FONTS = ['\0\x01\0\0', 'OTTO', 'true'];
const [COLLECTION, WOFF, WOFF2] = ['ttcf', 'wOFF', 'wOF2'];
const HEADER_SIZE = 12;
const RECORD_SIZE = 16;
const WOFF_HEADER_SIZE = 44;
const WOFF_RECORD_SIZE = 20;
const MAX_UNPACKED_SIZE = 256 << 20;

export function isOutlineFont(bytes: Uint8Array): boolean {
  return [...SINGLE_FONTS, COLLECTION, WOFF, WOFF2].includes(tagAt(bytes, 0));
}

function slice(bytes: Uint8Array, start: number, size: number): Uint8Array {
  if (start + size > bytes.length) throw new RezError('truncated', 'The font is cut short or damaged. Copy it again.');
  return bytes.subarray(start, start + size);
}

function words(bytes: Uint8Array, start: number, count: number): number[] {
  const view = viewOf(slice(bytes, start, 4 * count));
  return Array.from({ length: count }, (_, index) => view.getUint32(4 * index));
}

/** The font as plain TrueType or OpenType, whole, and how many faces it has. */
export async function unwrap(bytes: Uint8Array): Promise<{ data: Uint8Array; faceCount: number }> {
  const tag = tagAt(bytes, 0);
  if (tag === WOFF2) throw new RezError('unsupported', "WOFF2 cannot be read. Use the font's TTF, OTF or WOFF file.");
  if (tag === WOFF) return { data: await unpackWoff(bytes), faceCount: 1 };
  const starts = tag === COLLECTION ? words(bytes, HEADER_SIZE, words(bytes, 8, 1)[0] & 0xff) : [0];
  for (const start of starts) {
    const tableCount = words(bytes, start + 4, 1)[0] >>> 16;
    for (let table = 0; table < tableCount; table++) {
      const [, , offset, size] = words(bytes, start + HEADER_SIZE + table * RECORD_SIZE, 4);
      slice(bytes, offset, size);
    }
  }
  return { data: bytes, faceCount: starts.length };
}

async function unpackWoff(bytes: Uint8Array): Promise<Uint8Array> {
  const { inflateSync } = await import('node:zlib');
  const [, flavor, , countField] = words(bytes, 0, 4);
  const records = Array.from({ length: countField >>> 16 }, (_, table) =>
    words(bytes, WOFF_HEADER_SIZE + table * WOFF_RECORD_SIZE, 4),
  );
  const padded = (size: number): number => 4 * Math.ceil(size / 4);
  let at = HEADER_SIZE + records.length * RECORD_SIZE;
  const total = records.reduce((sum, [, , , size]) => sum + padded(size), at);
  if (total > MAX_UNPACKED_SIZE)
    throw new RezError('limit-exceeded', 'The font unpacks to more than 256 MiB, which is the limit.');

  const font = Buffer.alloc(total);
  font.writeUInt32BE(flavor);
  font.writeUInt16BE(records.length, 4);
  records.forEach(([tag, offset, packedSize, size], table) => {
    const packed = slice(bytes, offset, packedSize);
    try {
      font.set(packedSize < size ? inflateSync(packed, { maxOutputLength: size }) : packed.subarray(0, size), at);
    } catch (cause) {
      throw new RezError('corrupt', 'The font is damaged: a table does not unpack. Copy it again.', { cause });
    }
    for (const [field, value] of [tag, 0, at, size].entries())
      font.writeUInt32BE(value, HEADER_SIZE + table * RECORD_SIZE + 4 * field);
    at += padded(size);
  });
  return font;
}
