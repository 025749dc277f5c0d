import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Disk } from '../../src/pipeline/disk/disk.js';
import { anyChanged } from '../../src/pipeline/disk/facts.js';
import { Project } from '../support/project.js';

test('a file that was away when it was read counts as changed once it is back', () => {
  const project = new Project({ 'here/a': 'a' });
  const disk = new Disk();
  disk.look(project.path('here/a'));
  expect(anyChanged(disk)).toBe(false);
  renameSync(project.path('here'), project.path('away'));
  expect(() => disk.read(project.path('here/a'))).toThrow('ENOENT');
  renameSync(project.path('away'), project.path('here'));
  expect(anyChanged(disk)).toBe(true);
});

test('a file that grew after it was looked at is read whole', () => {
  const project = new Project({ a: 'short' });
  const disk = new Disk();
  const room = new Uint8Array(disk.look(project.path('a')).size + 1);
  project.write({ a: 'much longer' });
  expect(Buffer.from(disk.read(project.path('a'), room).bytes).toString()).toBe('much longer');
});
