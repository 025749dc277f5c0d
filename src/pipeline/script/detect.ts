import { decodeText } from '../../formats/text.js';
import { COMMAND_NAMES } from './syntax.js';

const COMMAND_LINE = new RegExp(`^[ \\t]*(${COMMAND_NAMES.join('|')})(?![^\\s"])`, 'im');
const MANIFEST_KEY = /^[ \t{]*["']?archives["']?[ \t]*:/m;

export function hasScriptExtension(file: string): boolean {
  return /\.rezscript$/i.test(file);
}

/** Tells a MakeRez script from a manifest. MakeRez takes a script of any name. */
export function isScript(file: string, bytes: Uint8Array): boolean {
  if (hasScriptExtension(file)) return true;
  if (/\.(ya?ml|json)$/i.test(file)) return false;
  const { text } = decodeText(bytes);
  return COMMAND_LINE.test(text) && !MANIFEST_KEY.test(text);
}
