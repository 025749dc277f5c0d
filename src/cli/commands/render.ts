import type { RezEntry } from '../../formats/archive.js';
import { RezError } from '../../formats/error.js';
import { KINDS, recognise } from '../../kinds/index.js';
import type { RenderFlag, Resource } from '../../kinds/kind.js';
import { formatSize } from '../../pipeline/sizes.js';
import { nearestWord } from '../../pipeline/suggest.js';
import type { RezFile } from '../../runtime/rez/rez-file.js';
import { defineCommand, numberFlag } from '../command.js';
import { ARCHIVE_FLAGS, withArchive } from '../open-archive.js';
import { RENDERERS, type RenderedKind } from '../render/index.js';
import { plain, say, sayProblems } from '../terminal.js';
import { writeOutput } from '../write-output.js';

type Values = Record<string, string | number | undefined>;

const RENDERED = KINDS.filter((kind): kind is RenderedKind => kind.render !== 'none');
const KIND_FLAGS: Record<string, RenderFlag> = Object.assign({}, ...RENDERED.map(({ render }) => render.flags));

export default defineCommand({
  summary: `Write a resource as PNG (${namesOf('PNG')}) or WAV (${namesOf('WAV')})`,
  operands: ['ARCHIVE', 'RESOURCE'],
  flags: {
    output: { short: 'o', value: 'FILE', required: true, help: 'The file to write' },
    ...KIND_FLAGS,
    ...ARCHIVE_FLAGS,
  },
  async run([path, key], flags) {
    const values = kindValues(flags);
    const warn = (message: string): void => sayProblems('warning', [{ file: path, message: `${key}: ${message}` }]);
    const rendered = await withArchive(path, flags, async (rez) => {
      const entry = find(rez, key);
      const bytes = await rez.read(entry.id);
      return render({ entry, bytes, rez }, values, warn).catch((error) => {
        throw error instanceof RezError ? new RezError(error.code, `${key}: ${error.message}`) : error;
      });
    });
    say(`${plain(flags.output)}: ${formatSize(await writeOutput(flags.output, rendered, [path]))}`);
  },
});

function namesOf(format: string): string {
  return RENDERED.flatMap(({ name, render }) => (render.format === format ? name : []))
    .sort()
    .join(', ');
}

/** Those of the kinds' own flags that were given. */
function kindValues(flags: Record<string, string | undefined>): Values {
  const given = Object.entries(KIND_FLAGS).filter(([name]) => flags[name] !== undefined);
  return Object.fromEntries(
    given.map(([name, { range }]) => [name, range ? numberFlag(name, flags[name], ...range) : flags[name]]),
  );
}

function find(rez: RezFile, key: string): RezEntry {
  const entry = rez.entry(key) ?? (/^\d+$/.test(key) ? rez.entry(Number(key)) : undefined);
  if (entry) return entry;
  const names = rez.entries.flatMap(({ name }) => name ?? []);
  const near = nearestWord(key, names) ?? names.find((name) => name.includes(key));
  const remedy = near === undefined ? '"rezkit list" shows what it has' : `did you mean "${near}"?`;
  throw new RezError('not-found', `has no resource "${key}"; ${remedy}`);
}

async function render(
  resource: Resource,
  values: Values,
  warn: (message: string) => void,
): Promise<Iterable<Uint8Array>> {
  for await (const { name, render } of recognise(RENDERED, resource.bytes, resource.entry)) {
    for (const flag of Object.keys(values))
      if (!(flag in render.flags)) warn(`--${flag} does nothing for this ${name}.`);
    const file = await RENDERERS[name](resource, { ...values, warn });
    return file instanceof Uint8Array ? [file] : file;
  }
  const [names, plugins] = [RENDERED.map(({ name }) => name), RENDERED.flatMap(({ types }) => types)];
  throw new RezError('unknown-format', `is no ${oneOf(names)}; build it with ${oneOf(plugins)} as its "use"`);
}

function oneOf(words: string[]): string {
  const sorted = words.toSorted();
  return `${sorted.slice(0, -1).join(', ')} or ${sorted.at(-1)}`;
}
