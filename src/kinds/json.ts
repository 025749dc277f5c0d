import { decodeText } from '../formats/text.js';
import { headOf } from './kind.js';

/** The object that a resource holds, or an empty one if it is no JSON object. */
export function jsonObjectIn(bytes: Uint8Array): Record<string, unknown> {
  if (!/^(\xef\xbb\xbf)?\s*\{/.test(headOf(bytes))) return {};
  try {
    return JSON.parse(decodeText(bytes).text);
  } catch {
    return {};
  }
}
