import { tagAt } from '../../formats/bytes.js';
import { RezError } from '../../formats/error.js';

export const SNIFF_SIZE = 64;

const LOOKALIKES: [RegExp, string][] = [
  [
    /^(\xef\xbb\xbf)?\s*<(!doctype|!--|html|head|meta|script|body|title)/i,
    'gives an HTML page, not an archive. Check the URL, and that the archive was built and deployed.',
  ],
  [
    /^version https?:\/\/git-lfs/,
    'is a Git LFS pointer, not the archive. Run "git lfs pull" before deploying, or keep the archive out of Git LFS.',
  ],
  [/^[^ -\xff]\x8b/, 'is gzipped. Serve it with "Content-Encoding: gzip" or, better, as it was built.'],
];

/** Says what a source holds instead of an archive, going by its first bytes. */
export function notAnArchive(head: Uint8Array, url: string | undefined): RezError {
  const [, problem = 'is not a RezFile archive.'] =
    LOOKALIKES.find(([start]) => start.test(tagAt(head, 0, SNIFF_SIZE))) ?? [];
  return new RezError('unknown-format', `${url ?? 'This'} ${problem}`);
}
