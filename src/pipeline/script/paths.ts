import { basename, dirname, join, resolve } from 'node:path';
import type { Disk } from '../disk/disk.js';
import { findLoosely, namesIn } from '../disk/find.js';
import { portablePath } from '../disk/paths.js';
import { nearestWord } from '../suggest.js';
import { LineError, type Warn } from './syntax.js';

/** Each suggestion compares a name with all its folder's, which would take long if thousands were missing. */
const MAX_SUGGESTIONS = 20;
const MAX_CASE_WARNINGS = 20;
/** Burgerlib's drives and prefixes other than `8:`, and Windows' drives where there are none. */
const ELSEWHERE =
  process.platform === 'win32' ? /^(\.D\d+|(?!8:)\d+|[*$@]):/i : /^((\.D\d+|(?!8:)\d+|[*$@]):|[a-z]:[\\/])/i;

/** Finds the files that a script names. It was written for disks that ignore letter case. */
export class ScriptPaths {
  readonly #disk: Disk;
  /** The main script's folder. */
  readonly #root: string;
  readonly #warn: Warn;
  #suggestions = 0;
  #respellings = 0;

  constructor(disk: Disk, root: string, warn: Warn) {
    this.#disk = disk;
    this.#root = root;
    this.#warn = warn;
  }

  /** A file to read, named in a script in `folder`. An included script may also go by the main script's folder. */
  input(written: string, folder: string): string {
    const [near, far] = [...new Set([folder, this.#root])]
      .map((base) => this.#match(resolveWritten(base, written), 'file', written))
      .filter((file) => file !== undefined);
    if (near === undefined) throw new LineError(this.#whyMissing(written, folder));
    if (far !== undefined && far !== near) {
      this.#warn(`${written} is taken to be ${this.relative(near)}, beside this script, and not ${this.relative(far)}`);
    }
    return near;
  }

  exists(written: string, folder: string): boolean {
    return findLoosely(this.#disk, resolveWritten(folder, written)).length > 0;
  }

  /** A file to write. If its folder exists in another letter case, no twin is made. */
  output(written: string): string {
    const path = resolveWritten(this.#root, written);
    const [place] = ELSEWHERE.exec(written) ?? [];
    // A folder may be called `1`.
    if (place && (place.startsWith('.') || !this.exists(place, this.#root)))
      throw new LineError(elsewhere(written, place));
    return join(this.#match(dirname(path), 'folder', written) ?? dirname(path), basename(path));
  }

  relative(path: string): string {
    return portablePath(this.#root, path);
  }

  #match(path: string, kind: 'file' | 'folder', written: string): string | undefined {
    const found = findLoosely(this.#disk, path).filter((each) => this.#disk.look(each).kind === kind);
    const exact = found.find((each) => each.normalize() === path.normalize());
    if (exact !== undefined || found.length === 0) return exact;
    const spellings = found.map((each) => this.relative(each)).sort();
    if (found.length > 1) throw new LineError(`${written} could be ${spellings.join(' or ')}; spell it as on disk`);
    const further = ++this.#respellings === MAX_CASE_WARNINGS ? '; later names that do so are not listed' : '';
    if (this.#respellings <= MAX_CASE_WARNINGS) {
      this.#warn(`${written} differs in letter case from ${spellings[0]} on disk${further}`);
    }
    return found[0];
  }

  #whyMissing(written: string, folder: string): string {
    const path = resolveWritten(folder, written);
    if (this.#disk.look(path).kind === 'folder') return `${written} is a folder; a script names each file`;
    const [place] = ELSEWHERE.exec(written) ?? [];
    if (place && !this.exists(place, folder)) return elsewhere(written, place);
    if (/[*?]/.test(written)) return `${written} does not exist; a script takes no wildcards, though a manifest does`;
    const names = this.#suggestions++ < MAX_SUGGESTIONS ? namesIn(this.#disk, dirname(path)) : [];
    const near = nearestWord(basename(path), names);
    return `${written} does not exist${near === undefined ? '' : `; did you mean ${near}?`}`;
  }
}

function elsewhere(written: string, place: string): string {
  return `${written} starts with ${place}, a drive or a prefix that rezkit cannot resolve; write a path from the script's folder`;
}

/** `:`, `/` and `\` all divide folders, and `8:` stands for the script's own. */
function resolveWritten(folder: string, written: string): string {
  if (process.platform === 'win32' && /^[a-z]:[\\/]/i.test(written)) return resolve(written);
  return resolve(folder, written.replace(/^(8:[\\/]?|:+)/, './').replace(/[:\\]/g, '/'));
}
