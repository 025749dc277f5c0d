import type { RezEntry } from '../formats/archive.js';
import type { RezFile } from '../runtime/rez/rez-file.js';

export interface Resource {
  entry: RezEntry;
  bytes: Uint8Array<ArrayBuffer>;
  /** Its archive, for a kind that needs other resources. */
  rez: RezFile;
}

/** An option of `rezkit render`. Its value is text, unless it has a `range`. */
export interface RenderFlag {
  /** What the help calls its value. */
  value: string;
  help: string;
  range?: readonly [least: number, most: number, numbers: 'whole' | 'any'];
}

/**
 * What the tools know about a kind of resource. It runs in Node and in browsers. The code that only one of them can run
 * is found by the kind's name, in tables that do not compile without it: `PREVIEWS` and `RENDERERS`.
 */
export interface Kind {
  name: string;
  /** What the inspector calls its preview. */
  view: string;
  /** It must carry dark lettering, and show on both a light and a dark page. */
  color: string;
  /** The types that plugins record for it. */
  types: readonly string[];
  /** Names that suggest it, where the type does not say. */
  names?: RegExp;
  /** Judges by the contents, since other tools' archives record no types. It imports anything large on demand. */
  recognises(bytes: Uint8Array, entry: RezEntry): boolean | Promise<boolean>;
  /** The format that `rezkit render` writes it in, and the options for that. */
  render: { format: 'PNG' | 'WAV'; flags: Record<string, RenderFlag> } | 'none';
}

/** The first bytes as text, for telling formats by their signatures. */
export function headOf(bytes: Uint8Array, length = 16): string {
  return String.fromCharCode(...bytes.subarray(0, length));
}
