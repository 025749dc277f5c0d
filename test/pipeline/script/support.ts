import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { RezFile } from '../../../src/runtime/rez/rez-file.js';
import { Project, ROOT } from '../../support/project.js';

export const FIXTURES = join(ROOT, 'test/fixtures/makerez');
export const SCRIPTS = ['font', 'inflate', 'lzss', 'mixed', 'plain', 'rle'];

export const fixture = (name) => readFileSync(join(FIXTURES, name));

/** A copy of the scripts, their inputs, and what MakeRez built from them. */
export function fixtureProject() {
  const names = readdirSync(FIXTURES, { recursive: true }).filter((name) => statSync(join(FIXTURES, name)).isFile());
  return new Project(Object.fromEntries(names.map((name) => [name, fixture(name)])));
}

/** All that a game can tell about an archive. */
export async function factsOf(bytes, options) {
  const rez = await RezFile.open(bytes, options);
  const entries = rez.entries.map(({ id, name, nameEncoding, fixed, slot, codec, groupType }) => {
    const sha256 = createHash('sha256').update(rez.readSync(id)).digest('hex');
    return { id, name, nameEncoding, fixed, slot, codec, groupType, sha256 };
  });
  return { layout: rez.layout, codecs: rez.codecs, entries };
}
