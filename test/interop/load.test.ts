import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { MemoryManagerHandle, RezFile } from '../../src/runtime/index.js';
import { makeArchive } from '../support/archive.js';
import { lacks, pingus } from './support.js';

describe.skipIf(lacks('apt-get'))('Pingus', () => {
  it.each([1, 4])('loads through a 2 MiB arena, %i at a time', async (concurrency) => {
    const resources = readdirSync(pingus(), { recursive: true })
      .filter((name) => statSync(join(pingus(), name)).isFile())
      .map((name) => ({ name, data: readFileSync(join(pingus(), name)) }))
      .map((resource) => ({ ...resource, slot: 3, packed: deflateSync(resource.data, { level: 1 }) }));
    expect(resources.length).toBe(1825);
    const memory = new MemoryManagerHandle({ size: 2 << 20, overflow: false });
    const rez = await RezFile.open(new Blob([makeArchive(resources)]), { memory });
    const queue = resources.values();
    const loadNext = async () => {
      for (const { name, data } of queue) {
        expect(data.equals(await rez.load(name)), name).toBe(true);
        rez.release(name);
      }
    };
    await Promise.all(Array.from({ length: concurrency }, loadNext));
    expect(memory.totalFreeMemory).toBe(memory.size);
  });
});
