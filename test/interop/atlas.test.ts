import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { copyPictures, cutPlayerFrames, pngFilesIn } from '../../bench/support/pingus-sprites.js';
import { frameOf, pagesOf, visible } from '../plugins/atlas/support.js';
import { manifest, Project } from '../support/project.js';
import { lacks } from './support.js';

test.skipIf(lacks('apt-get')).each([
  [953, copyPictures, 16_875_362],
  [414, cutPlayerFrames, 216_000],
])("Pingus's %i pictures come out of their atlas as they went in", async (count, fill, mostArea) => {
  const project = new Project({ 'pipeline.yaml': manifest(['{ src: "**/*", use: atlas, name: s.json }']) });
  fill(project.path('assets'));
  await project.build();
  const rez = await project.open();
  const pages = await pagesOf((name) => rez.readSync(name), 's.json');
  expect(pages.reduce((sum, { width, height }) => sum + width * height, 0)).toBeLessThanOrEqual(mostArea);
  const names = pngFilesIn(project.path('assets'));
  const isWrong = (name) => {
    const file = readFileSync(project.path(`assets/${name}`));
    const { width, data } = PNG.sync.read(file.subarray(0, file.lastIndexOf('IEND') + 8));
    return visible(frameOf(pages, name)) !== visible({ width, rgba: data });
  };
  expect([names.length, names.filter(isWrong)]).toEqual([count, []]);
});
