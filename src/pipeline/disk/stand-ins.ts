// Small files that version control and cloud drives leave in place of one that was not downloaded.

/** Git LFS's specification keeps a pointer under this. */
const MAX_POINTER_SIZE = 1024;

const POINTERS: [RegExp, string][] = [
  [
    /^version https?:\/\/(git-lfs\.github\.com|hawser\.github\.com|git-media\.io)\/\S+\r?\n(.*\r?\n)*?oid sha256:/,
    'it is a Git LFS pointer, not the file itself; install Git LFS and run "git lfs pull"',
  ],
  [/^\/annex\/objects\/\S+\s*$/, 'it is a git-annex pointer, not the file itself; run "git annex get"'],
];

/** If the bytes only stand in for a file, says so and what to do. */
export function pointerProblem(bytes: Uint8Array): string | undefined {
  if (bytes.length >= MAX_POINTER_SIZE) return undefined;
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
  return POINTERS.find(([pattern]) => pattern.test(text))?.[1];
}

/** The name of the file that iCloud Drive has taken off the disk, if this is its placeholder. */
export function offloadedName(name: string): string | undefined {
  return /^\.(.+)\.icloud$/.exec(name)?.[1];
}
