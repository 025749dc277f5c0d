// A ZIP's central directory, after PKWARE's APPNOTE. fflate's reader shows neither CRCs nor the bytes of names.
import { viewOf } from '../../formats/bytes.js';
import { RezError } from '../../formats/error.js';

export interface ZipEntry {
  nameBytes: Uint8Array;
  /** The extra fields, by their tags. */
  extras: Map<number, Uint8Array>;
  isEncrypted: boolean;
  isLink: boolean;
  method: number;
  crc: number;
  size: number;
  packedSize: number;
  /** Of its local header, from the start of the file. */
  offset: number;
}

const END = { signature: 0x06054b50, size: 22 };
const END_64 = { signature: 0x06064b50, size: 56 };
const LOCATOR_64 = { signature: 0x07064b50, size: 20 };
const CENTRAL = { signature: 0x02014b50, size: 46 };
const LOCAL = { signature: 0x04034b50, size: 30 };
const MAX_COMMENT_SIZE = 0xffff;
const ZIP64_TAG = 1;
/** Stands for a number that is in the ZIP64 field. */
const SEE_ZIP64 = 0xffffffff;
const UNIX = 3;
const UNIX_LINK = 0xa;

export function damaged(what: string): RezError {
  return new RezError('corrupt', `The ZIP file is damaged: ${what}. Download or copy it again.`);
}

export function readDirectory(bytes: Uint8Array): ZipEntry[] {
  const view = viewOf(bytes);
  const { start, end, shift } = locateDirectory(view);
  const entries: ZipEntry[] = [];
  for (let at = start; at < end; ) {
    if (!hasRecord(view, at, CENTRAL)) throw damaged('its directory is broken');
    const nameEnd = at + CENTRAL.size + view.getUint16(at + 28, true);
    const extrasEnd = nameEnd + view.getUint16(at + 30, true);
    if (extrasEnd > end) throw damaged('its directory is broken');
    const extras = readExtras(bytes.subarray(nameEnd, extrasEnd));
    const [size, packedSize, offset] = widened(
      [24, 20, 42].map((field) => view.getUint32(at + field, true)),
      extras.get(ZIP64_TAG),
    );
    entries.push({
      nameBytes: bytes.subarray(at + CENTRAL.size, nameEnd),
      extras,
      isEncrypted: (view.getUint16(at + 8, true) & 1) === 1,
      isLink: bytes[at + 5] === UNIX && view.getUint32(at + 38, true) >>> 28 === UNIX_LINK,
      method: view.getUint16(at + 10, true),
      crc: view.getUint32(at + 16, true),
      size,
      packedSize,
      offset: offset + shift,
    });
    at = extrasEnd + view.getUint16(at + 32, true);
  }
  return entries;
}

/** Gives nothing if the data is not where the directory says. */
export function packedDataOf(bytes: Uint8Array, { offset, packedSize }: ZipEntry): Uint8Array | undefined {
  const view = viewOf(bytes);
  if (!hasRecord(view, offset, LOCAL)) return undefined;
  const start = offset + LOCAL.size + view.getUint16(offset + 26, true) + view.getUint16(offset + 28, true);
  return start + packedSize <= bytes.length ? bytes.subarray(start, start + packedSize) : undefined;
}

/** `shift` is the size of what comes before the ZIP proper, such as a program that unpacks it. */
function locateDirectory(view: DataView): { start: number; end: number; shift: number } {
  let end = findEnd(view);
  let [size, offset] = [view.getUint32(end + 12, true), view.getUint32(end + 16, true)];
  let disk = view.getUint16(end + 4, true);
  const end64 = end - LOCATOR_64.size - END_64.size;
  if (hasRecord(view, end - LOCATOR_64.size, LOCATOR_64) && hasRecord(view, end64, END_64)) {
    end = end64;
    [size, offset] = [40, 48].map((field) => Number(view.getBigUint64(end64 + field, true)));
    disk = view.getUint32(end64 + 16, true);
  }
  if (disk > 0) throw new RezError('unsupported', 'The ZIP file is split into parts. Join them with `zip -s 0`.');
  if (size + offset > end) throw damaged('its directory lies outside it');
  return { start: end - size, end, shift: end - size - offset };
}

function findEnd(view: DataView): number {
  const last = view.byteLength - END.size;
  for (let at = last; at >= Math.max(0, last - MAX_COMMENT_SIZE); at--)
    if (hasRecord(view, at, END) && at + view.getUint16(at + 20, true) <= last) return at;
  if (hasRecord(view, 0, LOCAL))
    throw new RezError('truncated', 'The ZIP file is cut short. Download or copy it again.');
  throw new RezError('unknown-format', 'This is no ZIP file. Unpack RAR, 7z and tar files first.');
}

function hasRecord(view: DataView, at: number, { signature, size }: typeof END): boolean {
  return at >= 0 && at + size <= view.byteLength && view.getUint32(at, true) === signature;
}

function readExtras(bytes: Uint8Array): Map<number, Uint8Array> {
  const view = viewOf(bytes);
  const extras = new Map<number, Uint8Array>();
  for (let at = 0; at + 4 <= bytes.length; at += 4 + view.getUint16(at + 2, true))
    extras.set(view.getUint16(at, true), bytes.subarray(at + 4, at + 4 + view.getUint16(at + 2, true)));
  return extras;
}

function widened(numbers: number[], zip64: Uint8Array = new Uint8Array()): number[] {
  let used = 0;
  return numbers.map((number) =>
    number === SEE_ZIP64 && 8 * used + 8 <= zip64.length
      ? Number(viewOf(zip64).getBigUint64(8 * used++, true))
      : number,
  );
}
