import { appendFileSync, cpSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { fileSource } from '../../src/node/index.js';
import { MemoryManagerHandle, RezFile } from '../../src/runtime/index.js';
import { manifest, Project, rezkit } from '../support/project.js';
import { lacks, pingus } from './support.js';

const FILE_COUNT = 1825;

function copyOfPingus(archive) {
  const project = new Project({ 'pipeline.yaml': manifest(undefined, { archive }) });
  cpSync(pingus(), project.path('assets'), { recursive: true });
  return project;
}

describe.skipIf(lacks('apt-get'))('Pingus', () => {
  test.each(['none', 'rle', 'lzss', 'deflate', 'auto'])(
    'with compress: %s comes back whole through a 2 MiB arena',
    async (compress) => {
      const project = copyOfPingus(`compress: ${compress}`);
      await project.build();
      const memory = new MemoryManagerHandle({ size: 2 << 20, overflow: false });
      const rez = await RezFile.open(fileSource(project.path('out/game.rez')), { memory });
      const names = project.files('assets');
      expect([names.length, rez.entries.length]).toEqual([FILE_COUNT, FILE_COUNT]);
      for (const name of names) {
        expect(project.bytes(`assets/${name}`).equals(await rez.load(name)), name).toBe(true);
        rez.release(name);
      }
      rez.close();
    },
  );

  test('under watch, an edit rebuilds that file alone', async () => {
    const project = copyOfPingus();
    const results = [];
    const watcher = rezkit.watch({ manifest: project.folder, onBuild: (result) => results.push(result) });
    onTestFinished(() => watcher.close());
    await watcher.ready;
    appendFileSync(project.path('assets/credits/pingus.credits'), 'one more line');
    await expect.poll(() => results.length, { timeout: 60_000 }).toBe(2);
    expect(results[1]).toMatchObject({ built: ['credits/pingus.credits'], cached: FILE_COUNT - 1 });
    expect(project.bytes().equals(await project.cleanArchive())).toBe(true);
  });
});
