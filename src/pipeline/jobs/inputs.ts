import { dirname } from 'node:path';
import { findExactly } from '../disk/find.js';
import { type GlobScope, glob, isOutput } from '../disk/glob.js';
import { portablePath, resolvePath } from '../disk/paths.js';
import { everythingIn, isGlob, parsePattern } from '../disk/patterns.js';
import { sha256 } from '../hash.js';
import type { ModuleHashes } from '../loader/module-graph.js';
import type { PlannedRule } from '../plan/plan.js';
import { causeOf } from '../problem.js';
import type { TaskInputs } from './task.js';

/** Something besides its source that a job's result depends on. Paths are relative, so they hold on any machine. */
export type Input = [kind: 'file' | 'glob' | 'module', path: string, hash: string | null];

/** Answers one task's requests, and remembers the answers. */
export class InputRecorder implements TaskInputs {
  readonly inputs: Input[] = [];
  readonly #rule: PlannedRule;

  constructor(rule: PlannedRule) {
    this.#rule = rule;
  }

  async read(path: string): Promise<Uint8Array | string> {
    const { scope } = this.#rule;
    try {
      const file = fileAt(scope, path);
      if (isOutput(scope, file)) throw new Error('it is written by this build, so it cannot be an input');
      const { bytes, hash } = scope.disk.read(file);
      this.inputs.push(['file', path, hash]);
      return bytes;
    } catch (error) {
      this.inputs.push(['file', path, null]);
      return causeOf(error);
    }
  }

  async glob(pattern: string): Promise<string[]> {
    const paths = matches(this.#rule.scope, pattern);
    this.inputs.push(['glob', pattern, sha256(paths.join('\0'))]);
    return paths;
  }

  imported(files: ModuleHashes): void {
    const { scope, manifest } = this.#rule;
    for (const [file, hash] of Object.entries(files)) {
      scope.disk.expect(file, hash);
      this.inputs.push(['module', portablePath(dirname(manifest.file), file), hash]);
    }
  }
}

export function inputsHold(inputs: Input[], { scope, manifest }: PlannedRule): boolean {
  return inputs.every(([kind, path, hash]) => {
    if (kind === 'glob') return sha256(matches(scope, path).join('\0')) === hash;
    if (kind === 'module') return scope.disk.hash(resolvePath(dirname(manifest.file), path)) === hash;
    const file = fileAt(scope, path);
    return (isOutput(scope, file) ? null : scope.disk.hash(file)) === hash;
  });
}

function fileAt({ disk, root }: GlobScope, path: string): string {
  return findExactly(disk, resolvePath(root, path));
}

/** As with `src`, a pattern may also be a plain file or a folder. */
function matches(scope: GlobScope, pattern: string): string[] {
  const kind = pattern.includes('*') ? 'missing' : scope.disk.look(fileAt(scope, pattern)).kind;
  if (kind === 'file') return [pattern];
  if (kind === 'missing' && !isGlob(pattern)) return [];
  return glob(scope, kind === 'folder' ? everythingIn(pattern) : parsePattern(pattern)).map(({ path }) => path);
}
