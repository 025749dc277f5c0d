import type { RezEntry } from '../../formats/archive.js';
import { RezError } from '../../formats/error.js';
import { formatSize } from '../../pipeline/sizes.js';
import { nearestWord } from '../../pipeline/suggest.js';
import type { RezFile } from '../../runtime/rez/rez-file.js';
import { defineCommand, numberFlag } from '../command.js';
import { ARCHIVE_FLAGS, withArchive } from '../open-archive.js';
import { plain, say, sayProblems } from '../terminal.js';
import { writeOutput } from '../write-output.js';

interface RenderOptions {
  text?: string;
  seconds?: number;
  rate?: number;
  warn(message: string): void;
}

type Renderer = [
  recognises: (bytes: Uint8Array) => boolean,
  render: (bytes: Uint8Array, options: RenderOptions) => Promise<Uint8Array> | Iterable<Uint8Array>,
];

/** Other tools' archives carry no types, so contents decide. Modules and Burgerlib's fonts, which are guessed, come last. */
const RENDERERS: (() => Promise<Renderer>)[] = [
  () => import('../render/song.js').then(({ isSongPackage, streamSong }) => [isSongPackage, streamSong]),
  () => import('../render/sound.js').then(({ isSound, renderSound }) => [isSound, renderSound]),
  () => import('../render/module.js').then(({ isModule, streamModule }) => [isModule, streamModule]),
  () => import('../render/font.js').then(({ isFont, renderFont }) => [isFont, renderFont]),
];

const MAX_SECONDS = 86_400;
const [MIN_RATE, MAX_RATE] = [1000, 384_000];

export default defineCommand({
  summary: 'Draw a font as PNG, or play a song or sound into a WAV',
  operands: ['ARCHIVE', 'RESOURCE'],
  flags: {
    output: { short: 'o', value: 'FILE', required: true, help: 'The file to write' },
    text: { value: 'T', help: "The text to draw (default: the font's characters)" },
    seconds: { value: 'S', help: 'How long to play (default: once through)' },
    rate: { value: 'HZ', help: "The sample rate (default: 44100 for a song, a sound's own)" },
    ...ARCHIVE_FLAGS,
  },
  async run([path, resource], flags) {
    const seconds = numberFlag('seconds', flags.seconds, 0.001, MAX_SECONDS, 'any');
    const rate = numberFlag('rate', flags.rate, MIN_RATE, MAX_RATE);
    const rendered = await withArchive(path, flags, async (rez) => {
      const bytes = await rez.read(find(rez, resource).id);
      const warn = (message: string): void =>
        sayProblems('warning', [{ file: path, message: `${resource}: ${message}` }]);
      return render(bytes, { text: flags.text, seconds, rate, warn }).catch((error) => {
        throw error instanceof RezError ? new RezError(error.code, `${resource}: ${error.message}`) : error;
      });
    });
    say(`${plain(flags.output)}: ${formatSize(await writeOutput(flags.output, rendered, [path]))}`);
  },
});

function find(rez: RezFile, resource: string): RezEntry {
  const entry = rez.entry(resource) ?? (/^\d+$/.test(resource) ? rez.entry(Number(resource)) : undefined);
  if (entry) return entry;
  const names = rez.entries.flatMap(({ name }) => name ?? []);
  const near = nearestWord(resource, names) ?? names.find((name) => name.includes(resource));
  const remedy = near === undefined ? '"rezkit list" shows what it has' : `did you mean "${near}"?`;
  throw new RezError('not-found', `has no resource "${resource}"; ${remedy}`);
}

async function render(bytes: Uint8Array, options: RenderOptions): Promise<Iterable<Uint8Array>> {
  for (const load of RENDERERS) {
    const [recognises, renderIt] = await load();
    if (!recognises(bytes)) continue;
    const file = await renderIt(bytes, options);
    return file instanceof Uint8Array ? [file] : file;
  }
  throw new RezError('unknown-format', 'is no font, song or sound; build it with "use: font3", font4, song or sound');
}
