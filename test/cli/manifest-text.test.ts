import fc from 'fast-check';
import { expect, test } from 'vitest';
import { manifestText } from '../../src/cli/manifest-text.js';
import { readYamlManifest } from '../../src/pipeline/manifest/read-yaml.js';

const PIECES = [
  ...'a:#*&!|>%@`?-,[]{}"\'\\ \t\n\r\x01\x7f\x85\xa0\u2028\ufeff',
  '#fff',
  '1.10',
  'null',
  '---',
  '<<',
  '~',
];
const text = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 8 }).map((parts) => parts.join(''));

test('any text stays text, on its own line', async () => {
  await fc.assert(
    fc.asyncProperty(text, text, text, async (name, type, note) => {
      const archive = { output: 'game.rez', assets: [{ id: 1, src: ['file'], name, type }] };
      const written = manifestText({ heading: [note], archive, comments: new Map([[0, [note]]]) });
      const { data } = await readYamlManifest('pipeline.yaml', Buffer.from(written));
      expect(data).toEqual({ archives: [archive] });
      expect(written.trimEnd().split('\n')).toHaveLength(6);
    }),
    { numRuns: 300 * Number(process.env.REZKIT_FUZZ ?? 1) },
  );
});
