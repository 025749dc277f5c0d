import { build } from '../../api.js';
import { BuildError } from '../../pipeline/problem.js';
import { BUILD_FLAGS, buildOptions } from '../build-flags.js';
import { ProgressBar, sayResult } from '../build-report.js';
import { defineCommand } from '../command.js';
import { interruptSignal } from '../exit.js';
import { print, sayProblems } from '../terminal.js';

export default defineCommand({
  summary: 'Build the archives of pipeline.yaml, another manifest or a MakeRez script',
  operands: ['[MANIFEST | SCRIPT]'],
  flags: { ...BUILD_FLAGS, json: { help: 'Print the result as JSON' } },
  async run([manifest], flags) {
    const bar = new ProgressBar();
    try {
      const result = await build({
        ...buildOptions(manifest, flags),
        signal: interruptSignal(),
        onProgress: bar.listener,
      }).finally(() => bar.clear());
      if (!flags.json) return sayResult(result);
      sayProblems('warning', result.warnings);
      print(JSON.stringify({ ok: true, ...result }, null, 2));
    } catch (error) {
      if (flags.json && error instanceof BuildError)
        print(JSON.stringify({ ok: false, errors: error.problems }, null, 2));
      throw error;
    }
  },
});
