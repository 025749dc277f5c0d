import { crc32 } from 'node:zlib';
import { viewOf } from '../../formats/bytes.js';
import { RezError } from '../../formats/error.js';
import { decodeWindows1252 } from '../../formats/text.js';
import type { ZipEntry } from './directory.js';

export const DOS_CODE_PAGE = 'cp437';
const DOS_HIGH_CHARACTERS =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';
const HIGH_START = 0x80;
/** Info-ZIP's field: a version, the CRC of the plain name, and the name in UTF-8. */
const UNICODE_PATH_TAG = 0x7075;
const UNICODE_PATH_START = 5;

export function isEncoding(label: string): boolean {
  try {
    return label === DOS_CODE_PAGE || new TextDecoder(label).encoding !== '';
  } catch {
    return false;
  }
}

/** An entry's path, with `/`. Many programs write UTF-8 without saying so, so `encoding` is for names that are not. */
export function pathOf({ nameBytes, extras }: ZipEntry, encoding: string): string {
  const unicode = extras.get(UNICODE_PATH_TAG) ?? new Uint8Array();
  const isCurrent = unicode.length > UNICODE_PATH_START && viewOf(unicode).getUint32(1, true) === crc32(nameBytes);
  const name = decode(isCurrent ? unicode.subarray(UNICODE_PATH_START) : nameBytes, encoding);
  return name.normalize().replaceAll('\\', '/');
}

/** The path without `.` and `..`. It refuses one that would lie outside the folder that the ZIP is unpacked in. */
export function confined(path: string): string {
  const kept: string[] = [];
  let climbsOut = /^(\/|[a-z]:\/)/i.test(path);
  for (const part of path.split('/')) {
    if (part === '..') climbsOut ||= kept.pop() === undefined;
    else if (part !== '.' && part !== '') kept.push(part);
  }
  if (climbsOut || kept.length === 0 || path.includes('\0'))
    throw new RezError('invalid-argument', `The name ${JSON.stringify(path)} leads outside the ZIP file. Exclude it.`);
  return kept.join('/');
}

function decode(bytes: Uint8Array, encoding: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    if (encoding === DOS_CODE_PAGE)
      return Array.from(bytes, (byte) => DOS_HIGH_CHARACTERS[byte - HIGH_START] ?? String.fromCharCode(byte)).join('');
    const decoder = new TextDecoder(encoding);
    return decoder.encoding === 'windows-1252' ? decodeWindows1252(bytes) : decoder.decode(bytes);
  }
}
