// The watcher's states, on a clock and with events that the tests control.
import { renameSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { Disk } from '../../src/pipeline/disk/disk.js';
import { Changes } from '../../src/pipeline/watch/changes.js';
import { Project } from '../support/project.js';

class ManualClock {
  time = 0;
  timers = new Set();
  now = () => this.time;

  after(milliseconds, call) {
    const timer = { at: this.time + milliseconds, call };
    this.timers.add(timer);
    return () => this.timers.delete(timer);
  }

  async advance(milliseconds) {
    const end = this.time + milliseconds;
    for (;;) {
      await setImmediate();
      const [next] = [...this.timers].filter(({ at }) => at <= end).sort((a, b) => a.at - b.at);
      this.time = next?.at ?? end;
      if (!next) return;
      this.timers.delete(next);
      next.call();
    }
  }
}

/** Waits for changes to `assets/a` and `deep/er/b`. `outcome` is set when the wait ends. */
function waiting(pollMs) {
  const project = new Project({ 'assets/a': 'a', 'assets/game.log': '', 'deep/er/b': 'b' });
  const disk = new Disk();
  disk.list(project.path('assets'));
  for (const name of ['assets/a', 'deep/er/b']) disk.read(project.path(name));
  const session = { project, clock: new ManualClock(), sweeps: 0 };
  const listen = (listener) => {
    session.listener = listener;
    return { follow: async () => void session.sweeps++, close: async () => {} };
  };
  session.changes = new Changes(project.folder, pollMs, { clock: session.clock, listen });
  session.save = (name, text) => {
    project.write({ [name]: text });
    session.listener.onHint(project.path(name));
  };
  const controller = new AbortController();
  onTestFinished(() => controller.abort());
  session.changes.next(disk, controller.signal).then((suspects) => {
    session.outcome = suspects ? [...suspects] : 'anything';
  });
  return session;
}

async function afterFirstSweep() {
  const session = waiting();
  await session.clock.advance(1000);
  expect([session.changes.state, session.sweeps]).toEqual(['idle', 1]);
  return session;
}

test('a save settles for a millisecond, and then names its file', async () => {
  const session = await afterFirstSweep();
  session.save('assets/a', 'new');
  await session.clock.advance(0);
  expect([session.changes.state, session.outcome]).toEqual(['settling', undefined]);
  await session.clock.advance(1);
  expect(session.outcome).toEqual([session.project.path('assets/a')]);
});

test.each([
  ['is filled in time', 349, 'saved'],
  ['stays empty', 350, undefined],
])('a file that is emptied is waited for, and %s', async (_, wait, text) => {
  const session = await afterFirstSweep();
  session.save('assets/a', '');
  await session.clock.advance(wait);
  expect(session.outcome).toBeUndefined();
  if (text) session.save('assets/a', text);
  await session.clock.advance(1);
  expect(session.outcome).toEqual([session.project.path('assets/a')]);
});

test('a storm of events holds a build up for a second at most', async () => {
  const session = await afterFirstSweep();
  session.save('assets/a', 'new');
  for (let n = 0; !session.outcome; n++) {
    session.listener.onHint(session.project.path(`other${n}`));
    await session.clock.advance(0.5);
  }
  expect(session.clock.time - 1000).toBeCloseTo(1000, -1);
});

test('files that no build looks at cost no sweep, however often they are written', async () => {
  const session = await afterFirstSweep();
  for (let n = 0; n < 20; n++) {
    for (const name of ['assets/game.log', 'server.log', 'deep/er/notes']) session.save(name, `line ${n}`);
    await session.clock.advance(100);
  }
  expect([session.changes.state, session.sweeps, session.outcome]).toEqual(['idle', 1, undefined]);
});

/** How long a new file may turn out to be an editor's way of saving. */
const RENAME_MS = 25;

test('a new file that is then renamed over a source is a save, and costs no sweep', async () => {
  const session = await afterFirstSweep();
  session.save('assets/new', 'changed');
  await session.clock.advance(10);
  const paths = ['assets/new', 'assets/a'].map((name) => session.project.path(name));
  renameSync(...paths);
  for (const path of paths) session.listener.onHint(path);
  await session.clock.advance(5);
  expect([session.changes.state, session.sweeps]).toEqual(['hinted', 1]);
});

test('a new file in a listed folder leads to a sweep', async () => {
  const session = await afterFirstSweep();
  session.save('assets/new', 'new');
  await session.clock.advance(1 + RENAME_MS);
  expect(session.outcome).toBe('anything');
});

test('so does the renaming of a folder above a source', async () => {
  const session = await afterFirstSweep();
  renameSync(session.project.path('deep'), session.project.path('gone'));
  session.listener.onHint(session.project.path('deep'));
  await session.clock.advance(1 + RENAME_MS);
  expect(session.outcome).toBe('anything');
});

test('the sweep after a build finds what no event reported', async () => {
  const session = waiting();
  session.project.write({ 'assets/a': 'unheard' });
  await session.clock.advance(149);
  expect(session.outcome).toBeUndefined();
  await session.clock.advance(1);
  expect(session.outcome).toBe('anything');
});

test('when the system cannot watch, it warns and polls', async () => {
  const session = await afterFirstSweep();
  session.listener.onFailure({ code: 'ENOSPC' });
  await session.clock.advance(10);
  session.project.write({ 'assets/a': 'unheard' });
  await session.clock.advance(300);
  expect(session.outcome).toBe('anything');
  expect(session.changes.takeWarnings()).toMatchObject([{ message: expect.stringContaining('ENOSPC') }]);
});
