import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { median } from './measure.js';
import { environment } from './workspace.js';

const SAVES = 21;
const PAUSE_MS = 300;
export const SETTLE_MS = 2000;

/** `edit(turn)` saves a file. `assetPack` is the path of a module from `writeAssetPack`; without it, rezkit watches. */
export async function watching(work, { edit, assetPack }, measure) {
  const options = {
    cwd: work.folder,
    env: environment,
    execArgv: ['--expose-gc'],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  };
  const child = fork(new URL('watcher-process.js', import.meta.url), assetPack ? [assetPack] : [], options);
  const answerTo = async (act) => {
    const answer = once(child, 'message');
    act();
    return (await answer)[0];
  };
  let saves = 0;
  try {
    await once(child, 'message');
    await sleep(SETTLE_MS);
    return await measure({
      save: () => answerTo(() => edit(++saves)),
      ask: (question) => answerTo(() => child.send(question)),
    });
  } finally {
    child.kill();
    await once(child, 'exit');
  }
}

export async function latency({ save }) {
  const times = [];
  while (times.length < SAVES) {
    const start = performance.now();
    await save();
    times.push(performance.now() - start);
    await sleep(PAUSE_MS);
  }
  return median(times);
}
