import { decodeText } from '../../formats/text.js';
import { BuildError } from '../problem.js';
import type { Manifest } from './manifest.js';
import { flattenRules } from './nested-rules.js';
import { manifestSchema } from './schema.js';
import { validate } from './validate.js';
import { parseYaml } from './yaml.js';

export async function readYamlManifest(file: string, bytes: Uint8Array): Promise<Manifest> {
  const { text, encoding } = decodeText(bytes);
  const { value, typed, locate } = flattenRules(parseYaml(file, text));
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new BuildError([
      { ...locate([]), message: 'a manifest needs an "archives:" list; "rezkit init" writes an example' },
    ]);
  }
  const result = await validate(manifestSchema, value, typed);
  if (result.mistakes) {
    throw new BuildError(result.mistakes.map(({ path, part, message }) => ({ ...locate(path, part), message })));
  }
  const guessed = {
    file,
    message: 'the file is not UTF-8, so it was read as Windows-1252; save it as UTF-8 to be sure',
  };
  return { file, data: result.value, typed, locate, warnings: encoding === 'windows-1252' ? [guessed] : [] };
}
