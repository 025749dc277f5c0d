import { decodeText } from '../../formats/text.js';
import { compareText } from '../disk/paths.js';
import { MAX_ID } from '../manifest/limits.js';
import { BuildError } from '../problem.js';

/** Each archive's assigned ids by resource name. */
export type Lock = Map<string, Map<string, number>>;

const VERSION = 1;
const HEADER = `# The ids that rezkit has assigned. Commit this file.
# A removed resource keeps its line, so that its id never goes to another.
version: ${VERSION}
archives:
`;
const ENTRY = /^\s+("(?:[^"\\]|\\.)*"|'(?:[^']|'')*'|[^"'#\s].*?):(?:\s+(\d+))?\s*(?:#.*)?$/;

/** The file is YAML of one fixed shape, a line to an entry: it merges well, and reads in no time. */
export function parseLock(file: string, bytes: Uint8Array): Lock {
  const lock: Lock = new Map();
  let section: Map<string, number> | undefined;
  let hasVersion = false;
  for (const [index, line] of decodeText(bytes).text.split('\n').entries()) {
    const fail = (message: string): never => {
      throw new BuildError([{ file, line: index + 1, message }]);
    };
    const [, key, id] = ENTRY.exec(line) ?? [];
    if (key !== undefined && hasVersion) {
      const name = unquote(key) ?? fail('this name is not quoted properly');
      if (id === undefined) {
        section = lock.get(name) ?? new Map<string, number>();
        lock.set(name, section);
      } else if (!section) fail('this id belongs to no archive');
      else if (Number(id) < 1 || Number(id) > MAX_ID) fail(`an id must be from 1 to ${MAX_ID}`);
      else if ((section.get(name) ?? Number(id)) !== Number(id))
        fail(`${key} is listed with two ids; delete one of the lines`);
      else section.set(name, Number(id));
    } else if (/^version: \d+\s*$/.test(line)) {
      hasVersion =
        Number(line.slice('version:'.length)) === VERSION || fail('a newer rezkit wrote this file; upgrade rezkit');
    } else if (/^(<{7}|={7}|>{7})/.test(line)) {
      fail('a merge left a conflict here; keep the lines of both sides and delete the markers');
    } else if (!/^\s*(#.*)?$|^archives:\s*$/.test(line)) {
      fail(
        'this line is not part of a lock file; restore the file from version control, or delete it to assign all ids anew',
      );
    }
  }
  return lock;
}

export function formatLock(lock: Lock): string {
  const lines = [HEADER];
  for (const [label, ids] of [...lock].sort(([a], [b]) => compareText(a, b))) {
    lines.push(`  ${JSON.stringify(label)}:\n`);
    // By id, so that two branches that give out the same id collide in the merge and not later.
    for (const [name, id] of [...ids].sort(([, a], [, b]) => a - b)) lines.push(`    ${JSON.stringify(name)}: ${id}\n`);
  }
  return lines.join('');
}

function unquote(key: string): string | undefined {
  if (key.startsWith("'")) return key.slice(1, -1).replaceAll("''", "'");
  try {
    return key.startsWith('"') ? JSON.parse(key) : key;
  } catch {
    return undefined;
  }
}
