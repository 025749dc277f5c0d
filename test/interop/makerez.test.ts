import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';

import { Project } from '../support/project.js';
import { pingus } from './support.js';

test("a game's files go through a Windows script, extract and repack unchanged", async () => {
  const project = new Project();
  symlinkSync(pingus(), project.path('data'));
  const files = project.files('data');
  expect(files).toHaveLength(1825);
  const lines = files.map((file) => `LOAD "data:${file.replaceAll('/', ':')}"`);
  project.write({ 'game.rezscript': ['COMPRESS RLE,INFLATE', ...lines].join('\r\n') });
  await project.build({ manifest: project.path('game.rezscript') });

  expect((await project.run(['extract', 'rezfile.rez', '-o', 'mod'])).status).toBe(0);
  expect(files.filter((file) => !project.bytes(`mod/data/${file}`).equals(project.bytes(`data/${file}`)))).toEqual([]);
  await project.build({ manifest: project.path('mod') });
  expect(project.bytes('mod/rezfile.rez').equals(project.bytes('rezfile.rez'))).toBe(true);
});
