import { expect, test } from 'vitest';
import { encodeWindows1252 } from '../../../src/formats/text.js';
import { fixtureProject, SCRIPTS } from '../../pipeline/script/support.js';
import { Project } from '../../support/project.js';

/** Builds the script, then its manifest from nothing, and compares the outputs. */
async function expectSameBuild(project, script, outputs, manifest = 'pipeline.yaml') {
  await project.build({ manifest: project.path(script), cache: false });
  const expected = outputs.map((name) => project.bytes(name));
  for (const name of outputs) project.remove(name);
  const flags = manifest === 'pipeline.yaml' ? [] : ['-o', manifest];
  expect(await project.run(['convert', script, ...flags])).toMatchObject({ status: 0 });
  await project.build({ manifest: project.path(manifest), cache: false });
  expect(outputs.map((name) => project.bytes(name).toString('hex'))).toEqual(
    expected.map((bytes) => bytes.toString('hex')),
  );
}

test.each(SCRIPTS)('%s.rezscript and its manifest build the same bytes', async (name) => {
  await expectSameBuild(fixtureProject(), `${name}.rezscript`, [`${name}.rez`, `${name}.h`]);
});

test.each([
  'KEEPNAMES OFF\nALIGN 16\nLOAD 1.10\nLOAD true\nKEEPNAMES ON\nALIGN 3\n#include "more:list.txt"',
  'COMPRESS REFPACK,NONE,RLE\nLOAD "#é, [1].txt"\nLOAD 1.10\nLOAD 1.10\nLOAD TRUE\nALIGN 64',
])('so do %j and a manifest in another folder', async (lines) => {
  const project = new Project({
    'data/game.rezscript': encodeWindows1252(`HEADERFILE ..:ids.h\n${lines}`),
    'data/more/list.txt': 'LOAD rNull null',
    'data/more/null': 'null',
    'data/1.10': 'number',
    'data/true': 'truth',
    'data/#é, [1].txt': 'x'.repeat(99),
  });
  await expectSameBuild(project, 'data/game.rezscript', ['data/rezfile.rez', 'ids.h'], 'config/game.yaml');
});

test("the manifest has a line to a resource, and the script's comments", async () => {
  const script = '// Text\nCOMPRESS LZSS\nLOAD rA a.txt\nHIGHMEMORY ON\nLOAD 9 maps:b.map // The first\n// End';
  const project = new Project({ 'game.rezscript': script, 'a.txt': 'A', 'maps/b.map': 'B' });
  await project.run(['convert', 'game.rezscript']);
  expect(project.text('pipeline.yaml')).toBe(`# Converted from game.rezscript by rezkit.
archives:
  - output: rezfile.rez
    compress: lzss
    slots: [ LZSS ]
    assets:
      # Text
      - { id: 1, symbol: rA, src: a.txt }
      # The first
      - { id: 9, src: maps/b.map, name: maps:b.map, fixed: true }
      # End
`);
});

test('nothing is overwritten, and a bad script writes nothing', async () => {
  const project = new Project({ 'a.rezscript': 'LOAD a.txt', 'b.rezscript': '\nFROB', 'a.txt': '', 'own.yaml': 'Own' });
  const before = project.files();
  const failure = (text) => ({ status: 1, stderr: expect.stringContaining(text) });
  expect(await project.run(['convert', 'a.rezscript', '-o', 'own.yaml'])).toMatchObject(failure('exists already'));
  expect(await project.run(['convert', 'b.rezscript'])).toMatchObject(failure('b.rezscript:2: unknown command'));
  expect(await project.run(['convert', 'own.yaml'])).toMatchObject(failure('is not a MakeRez script'));
  expect(await project.run(['convert', 'gone.rezscript'])).toMatchObject(failure('does not exist'));
  expect([project.files(), project.text('own.yaml')]).toEqual([before, 'Own']);
});
