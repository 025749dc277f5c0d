import { decodeText } from '../../../formats/text.js';
import { formatSize } from '../../../pipeline/sizes.js';
import { h, note } from '../dom.js';
import type { Subject } from './preview.js';

const SAMPLE_SIZE = 4096;
/** Laying out more makes the page stall. */
const MAX_SHOWN = 128 << 10;
/** Control characters other than white space, escape and the end-of-file mark of DOS. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for.
const BINARY = /[\0-\x08\x0e-\x19\x1c-\x1f]/;

export function isText(bytes: Uint8Array): boolean {
  const { text, encoding } = decodeText(startOf(bytes, SAMPLE_SIZE));
  // Almost any bytes are valid UTF-16, but real text in it has a byte-order mark or starts with ASCII.
  const isPlausible = !encoding.startsWith('utf-16') || bytes[0] >= 0xfe || /^[\s -~]{4}/.test(text);
  return isPlausible && !BINARY.test(text);
}

export function previewText({ bytes }: Subject): Node[] {
  const { text, encoding } = decodeText(startOf(bytes, MAX_SHOWN));
  const cut = bytes.length > MAX_SHOWN ? `, the first ${formatSize(MAX_SHOWN)}. Hex shows the rest.` : '';
  return [h('pre', { className: 'prose', tabIndex: 0 }, text), note(bytes.length > 0 ? encoding + cut : 'Empty')];
}

/** A cut through a character would make all of the text invalid, so it goes where decoding first succeeds. */
function startOf(bytes: Uint8Array, size: number): Uint8Array {
  if (bytes.length <= size) return bytes;
  const cuts = [0, 1, 2, 3].map((less) => bytes.subarray(0, size - less));
  return cuts.find((cut) => decodeText(cut).encoding !== 'windows-1252') ?? cuts[0];
}
