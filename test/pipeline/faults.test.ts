import { spawn } from 'node:child_process';
import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI, finished, manifest, Project } from '../support/project.js';
import { createRandom, randomBytes } from '../support/random.js';

const FAULTS = { node: ['--import', new URL('../support/faults.js', import.meta.url).href] };

/** A built project that has been edited since, with the archives from before and after. */
async function pending() {
  const random = createRandom();
  const project = new Project({
    'pipeline.yaml': manifest(undefined, { archive: 'ids: out/ids.h' }),
    'assets/a': randomBytes(4000, random),
    'assets/b': 'b',
  });
  await project.build();
  project.write({ 'assets/b': randomBytes(4000, random), 'assets/c': 'c' });
  const copy = () => {
    const other = new Project();
    cpSync(project.folder, other.folder, { recursive: true });
    return other;
  };
  return { copy, before: project.bytes(), after: await project.cleanArchive() };
}

async function expectRecovery(project, after) {
  const { built } = await project.build();
  expect(built).not.toContain('a');
  expect(project.bytes()).toEqual(after);
  expect(project.files().filter((name) => name.endsWith('-tmp'))).toEqual([]);
}

test('a build killed at any of its writes leaves the old or the new archive, and a usable cache', async () => {
  const { copy, before, after } = await pending();
  const seen = new Set();
  for (let step = 1; ; step++) {
    const project = copy();
    const { status } = await project.run(['build'], { ...FAULTS, env: { KILL_AT: step } });
    if (status === 0) break;
    seen.add([before, after].findIndex((archive) => archive.equals(project.bytes())));
    if (project.bytes().equals(after)) expect(project.text('pipeline.lock')).toContain('"c": 3');
    else expect(project.text('out/ids.h')).not.toContain('rC');
    await expectRecovery(project, after);
  }
  expect([...seen]).toEqual([0, 1]);
});

test('a disk that fills up at any point does too, and the build says so', async () => {
  const { copy, before, after } = await pending();
  const statuses = new Set();
  for (const room of [0, 2000, 4100, 4250, 8000, 12_500, 14_000]) {
    const project = copy();
    const { status, stderr } = await project.run(['build'], { ...FAULTS, env: { DISK_ROOM: room } });
    statuses.add(status);
    if (status !== 0) expect(stderr).toMatch(/^error: \S+: cannot .*: the disk is full\n$/);
    expect(project.bytes()).toEqual(status === 0 ? after : before);
    expect(project.files().filter((name) => name.endsWith('-tmp'))).toEqual([]);
    await expectRecovery(project, after);
  }
  expect([...statuses]).toEqual([1, 0]);
});

test.runIf(process.platform === 'linux')('so does a write that the system itself refuses', async () => {
  const { copy, before, after } = await pending();
  const project = copy();
  const { status, stderr } = await finished(
    spawn('bash', ['-c', 'ulimit -f 6; exec "$@"', 'bash', process.execPath, CLI, 'build'], { cwd: project.folder }),
  );
  expect([status, stderr]).toEqual([
    1,
    'error: out/game.rez: cannot be written: the file is larger than the system allows\n',
  ]);
  expect(project.bytes()).toEqual(before);
  await expectRecovery(project, after);
});

test('builds at once all succeed, while a reader only ever sees a whole archive', async () => {
  const { copy, before, after } = await pending();
  for (let round = 0; round < 3; round++) {
    const project = copy();
    const glimpses = [];
    const reader = setInterval(() => glimpses.push(project.bytes()), 1);
    const [inProcess, ...runs] = await Promise.all([
      project.build(),
      project.run(['build']),
      project.run(['build']),
      project.run(['build']),
    ]);
    clearInterval(reader);
    expect([inProcess.warnings, ...runs.map(({ status }) => status)]).toEqual([[], 0, 0, 0]);
    expect(glimpses.every((bytes) => bytes.equals(before) || bytes.equals(after))).toBe(true);
    project.remove('out');
    await expectRecovery(project, after);
  }
});

test.each([
  ['a game holds the archive open', { HELD: 'game.rez' }],
  ['a virus scanner holds files for a moment', { SCANNED: 5 }],
])('a build succeeds while %s', async (_, env) => {
  const { copy, after } = await pending();
  const project = copy();
  expect((await project.run(['build'], { ...FAULTS, env })).status).toBe(0);
  expect(project.bytes()).toEqual(after);
  expect(project.files('out')).toEqual(['game.rez', 'ids.h']);
});

test.runIf(process.platform === 'linux')('outputs reach the disk before they are swapped in', async () => {
  const { stdout } = await (await pending()).copy().run(['build'], { ...FAULTS, env: { TRACE: 1 } });
  const renames = [...stdout.matchAll(/^rename (\S+) (pipeline\.lock|game\.rez|ids\.h)$/gm)];
  expect(renames.map(([, , name]) => name)).toEqual(['pipeline.lock', 'game.rez', 'ids.h']);
  for (const { 1: staged, index } of renames) expect(stdout.slice(0, index)).toContain(`flush ${staged}`);
});
