import { spawn } from 'node:child_process';
import { expect } from 'vitest';
import { finished, ROOT } from '../support/project.js';

/** What `npm run` and vitest put into the environment would point a nested npm at this checkout, and mislead Vite. */
export const USERS_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(NODE_ENV$|npm_(package|lifecycle|config_(local_)?prefix))/i.test(name),
  ),
);

export async function run(project, program, ...args) {
  const { status, stdout, stderr } = await finished(spawn(program, args, { cwd: project.folder, env: USERS_ENV }));
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** The build is already there, and another would pull dist from under the other tests. */
export async function pack(project) {
  return project.path(
    (await run(project, 'npm', 'pack', ROOT, '--ignore-scripts', '--silent')).trim().split('\n').at(-1),
  );
}
