import { viewOf } from './bytes.js';

/** Windows-1252 differs from Latin-1 in these 32 characters. Some Node versions' TextDecoder forgets that. */
const WINDOWS_1252_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const HIGH_START = 0x80;

/** Every byte has its own character, so `encodeWindows1252` gives the same bytes back. */
export function decodeWindows1252(bytes: Uint8Array): string {
  let text = '';
  for (const byte of bytes) text += WINDOWS_1252_HIGH[byte - HIGH_START] ?? String.fromCharCode(byte);
  return text;
}

/** Returns nothing if the code page lacks one of the characters. */
export function encodeWindows1252(text: string): Uint8Array | undefined {
  const bytes = Uint8Array.from(text, (char) => {
    const high = WINDOWS_1252_HIGH.indexOf(char);
    return high < 0 ? char.charCodeAt(0) : HIGH_START + high;
  });
  return decodeWindows1252(bytes) === text ? bytes : undefined;
}

export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | 'windows-1252';

export interface DecodedText {
  /** Without a byte-order mark, and with `\n` for every line end. */
  text: string;
  encoding: TextEncoding;
}

/** Decodes a text file as editors save it. What is not valid Unicode is taken for Windows-1252. */
export function decodeText(bytes: Uint8Array): DecodedText {
  let encoding = detectUnicode(bytes);
  let text: string;
  try {
    text = decodeUnicode(bytes, encoding);
  } catch {
    encoding = 'windows-1252';
    text = decodeWindows1252(bytes).replace(/^ï»¿/, '');
  }
  return { text: text.replace(/^\ufeff+/, '').replace(/\r+\n|\r/g, '\n'), encoding };
}

/** Goes by the byte-order mark or, without one, by where the zero bytes of a first ASCII character fall. */
function detectUnicode([a, b, c, d]: Uint8Array): TextEncoding {
  if (a === 0 && b === 0) return 'utf-32be';
  if ((a === 0xff && b === 0xfe) || b === 0) return c === 0 && d === 0 ? 'utf-32le' : 'utf-16le';
  return (a === 0xfe && b === 0xff) || a === 0 ? 'utf-16be' : 'utf-8';
}

function decodeUnicode(bytes: Uint8Array, encoding: TextEncoding): string {
  if (!encoding.startsWith('utf-32')) return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  const view = viewOf(bytes);
  let text = '';
  for (let at = 0; at < bytes.length; at += 4)
    text += String.fromCodePoint(view.getUint32(at, encoding === 'utf-32le'));
  return text;
}
