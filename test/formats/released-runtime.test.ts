import { expect, test } from 'vitest';
import * as released from '../samples/runtime-v1.mjs';
import { manifest, Project } from '../support/project.js';

const RULES = ['{ src: level, group: one, references: tiles }', '{ src: tiles, group: art }', '{ src: "**/*" }'];
const FILES = { 'assets/level': 'Level '.repeat(50), 'assets/tiles': 'Tiles', 'assets/about': 'About' };

const textsOf = (rez) =>
  Object.fromEntries(rez.entries.map(({ id, name }) => [`assets/${name}`, new TextDecoder().decode(rez.readSync(id))]));

test('the released runtime loads an archive with groups and references', async () => {
  const project = new Project({ 'pipeline.yaml': manifest(RULES), ...FILES });
  await project.build();
  expect((await project.open()).entry('level')).toMatchObject({ group: 'one', references: ['tiles'] });
  expect(textsOf(await released.RezFile.open(project.bytes()))).toEqual(FILES);
});

test('the released runtime mounts a patch that brings groups and references', async () => {
  const project = new Project({ 'pipeline.yaml': manifest(), ...FILES });
  await project.build();
  project.write({ 'old.rez': project.bytes(), 'pipeline.yaml': manifest(RULES), 'assets/tiles': 'New tiles' });
  await project.build();
  expect((await project.run(['diff', 'old.rez', 'out/game.rez', '-o', 'patch.rez'])).status).toBe(0);
  const rez = await released.RezFile.open(project.bytes('old.rez'));
  await released.mount(rez, project.bytes('patch.rez'));
  expect(textsOf(rez)).toEqual({ ...FILES, 'assets/tiles': 'New tiles' });
});
