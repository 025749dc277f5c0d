import { posix } from 'node:path';
import picomatch from 'picomatch';
import { RezError } from '../../src/formats/error.js';

/** Runs an asset plugin as a build would, with `files` (path to bytes or text) standing in for the disk. */
export async function runPlugin(plugin, source, options = {}, { path = 'asset', files = {} } = {}) {
  const warnings = [];
  const read = async (file) => {
    if (!Object.hasOwn(files, file)) throw new RezError('not-found', `${file} does not exist`);
    return new Uint8Array(Buffer.from(files[file]));
  };
  const checked = (await plugin.options?.['~standard'].validate(options)) ?? { value: options };
  if (checked.issues) throw new RezError('invalid-argument', checked.issues.map((issue) => issue.message).join('; '));
  const result = await plugin.transform(new Uint8Array(Buffer.from(source)), checked.value, {
    name: path,
    path,
    read,
    readSibling: (file) => read(posix.join(posix.dirname(path), file.replaceAll('\\', '/'))),
    glob: async (pattern) =>
      Object.keys(files)
        .filter((file) => picomatch.isMatch(file, pattern))
        .sort(),
    warn: (message) => warnings.push(message),
  });
  return { data: result.data ?? result, warnings };
}
