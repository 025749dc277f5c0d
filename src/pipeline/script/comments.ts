import type { Line } from './syntax.js';

const OPENS_NOTE = /^(;|\/\*|#|--)/;

/**
 * MakeRez stops reading a line when a command has its arguments, so people write notes in any style after them.
 * A last word that looks like one may still be a file, such as `#1.txt`.
 */
export function withoutNote(line: Line, isFile: (name: string) => boolean): Line {
  const { words } = line;
  const start = words.findIndex(
    ({ text, isQuoted }, at) => at > 0 && !isQuoted && OPENS_NOTE.test(text) && !isFile(text),
  );
  if (start < 0) return line;
  const note = [...words.slice(start).map(({ text }) => text), line.comment ?? ''].join(' ');
  return { words: words.slice(0, start), comment: note.replace(OPENS_NOTE, '').replace('*/', '').trim() };
}
