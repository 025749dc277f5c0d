import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { pingus } from '../../scripts/corpus.js';
import { median, ms } from '../support/measure.js';
import { environment, peer, Workspace } from '../support/workspace.js';

export const title = 'Watching Pingus';

export const method = `Each watcher runs in a process of its own. A save rewrites one text file with new contents, and
is timed until the watcher reports that its output is in place; the median of 21 saves, 300 ms apart. Memory is the
JavaScript heap plus buffers after garbage collection, taken after 300 rebuilds and again after 1,000 more.`;

const SAVES = 21;
const PAUSE_MS = 300;
const SETTLE_MS = 2000;
const IDLE_MS = 10_000;
const FLAT_BYTES = 1 << 20;
const mebibytes = (value) => `${(value / 2 ** 20).toFixed(1)} MiB`;

export default async function* () {
  const work = new Workspace();
  try {
    cpSync(pingus(), work.path('data'), { recursive: true });
    const theirs = await watching(work, [peer('@assetpack/core', '1.7', 'dist/core/index.js')], latency);
    yield* await watching(work, [], async (watcher) => {
      const ours = await latency(watcher);
      return [
        {
          name: 'Save to new archive',
          ours: `${ms(ours)} (${(theirs / ours).toFixed(1)} times faster)`,
          peer: `AssetPack ${ms(theirs)}`,
          target: '10 times faster',
          met: ours * 10 <= theirs,
        },
        await memoryGrowth(watcher),
        await idleTime(watcher),
      ];
    });
  } finally {
    work.remove('.');
  }
}

async function watching(work, args, measure) {
  const options = {
    cwd: work.folder,
    env: environment,
    execArgv: ['--expose-gc'],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  };
  const child = fork(new URL('../support/watcher-process.js', import.meta.url), args, options);
  const answerTo = async (act) => {
    const answer = once(child, 'message');
    act();
    return (await answer)[0];
  };
  const file = work.path('data/credits/pingus.credits');
  const original = readFileSync(file, 'utf8');
  let saves = 0;
  try {
    await once(child, 'message');
    await sleep(SETTLE_MS);
    return await measure({
      save: () => answerTo(() => writeFileSync(file, `${original};; ${++saves}\n`)),
      ask: (question) => answerTo(() => child.send(question)),
    });
  } finally {
    child.kill();
    await once(child, 'exit');
  }
}

async function latency({ save }) {
  const times = [];
  while (times.length < SAVES) {
    const start = performance.now();
    await save();
    times.push(performance.now() - start);
    await sleep(PAUSE_MS);
  }
  return median(times);
}

async function memoryGrowth({ save, ask }) {
  const memoryAfter = async (rebuilds) => {
    for (let done = 0; done < rebuilds; done++) await save();
    await sleep(SETTLE_MS);
    await ask('memory');
    const { heapUsed, arrayBuffers } = await ask('memory');
    return heapUsed + arrayBuffers;
  };
  const [before, after] = [await memoryAfter(300), await memoryAfter(1000)];
  return {
    name: 'Memory over 1,000 rebuilds',
    ours: `${mebibytes(before)}, then ${mebibytes(after)}`,
    target: 'flat: within 1 MiB',
    met: after - before < FLAT_BYTES,
  };
}

async function idleTime({ ask }) {
  await sleep(SETTLE_MS);
  const before = await ask('time');
  await sleep(IDLE_MS);
  const after = await ask('time');
  const used = (after.user + after.system - before.user - before.system) / 1000;
  return { name: 'Processor time in 10 idle seconds', ours: ms(used), target: 'under 1%', met: used < IDLE_MS / 100 };
}
