import { decodeText } from '../../formats/text.js';
import { OLD_COMMAND_NAMES } from './old-dialect.js';
import { COMMAND_NAMES } from './syntax.js';

const COMMAND_LINE = new RegExp(`^[ \\t]*(${[...COMMAND_NAMES, ...OLD_COMMAND_NAMES].join('|')})(?![^\\s"])`, 'im');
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

/** For an included file. It goes by content, since a script may have any name. */
export function isCHeader(bytes: Uint8Array): boolean {
  return /^[ \t]*(#\s*(define|if|pragma|include\s*<)|(typedef|enum|extern|struct|class|const|static)\b)/m.test(
    decodeText(bytes).text,
  );
}
