import { once } from 'node:events';
import { watch } from '../../api.js';
import { BUILD_FLAGS, buildOptions } from '../build-flags.js';
import { ProgressBar, sayResult } from '../build-report.js';
import { defineCommand } from '../command.js';
import { interruptSignal } from '../exit.js';
import { paint, say, sayProblems } from '../terminal.js';

export default defineCommand({
  summary: 'Build, then rebuild whenever something changes',
  operands: ['[MANIFEST | SCRIPT]'],
  flags: {
    ...BUILD_FLAGS,
    poll: { help: 'Look for changes on a timer, for network and container mounts' },
  },
  async run([manifest], flags) {
    const interrupted = once(interruptSignal(), 'abort');
    const bar = new ProgressBar();
    const watcher = watch({
      ...buildOptions(manifest, flags),
      poll: flags.poll,
      onProgress: bar.listener,
      onBuild(result) {
        bar.clear();
        sayResult(result);
      },
      onError({ problems }) {
        bar.clear();
        sayProblems('error', problems);
      },
    });
    const isReady = await Promise.race([watcher.ready.then(() => true), interrupted.then(() => false)]);
    if (isReady) say(paint('dim', 'Watching for changes. Ctrl-C stops.'));
    await interrupted;
    bar.clear();
    await watcher.close();
  },
});
