/** What is wrong with one line of a script. Whoever reads the script adds the place. */
export class LineError extends Error {}

export interface Word {
  text: string;
  isQuoted: boolean;
}

export interface Line {
  /** The command and its arguments. */
  words: Word[];
  comment?: string;
}

export const COMMAND_NAMES = [
  'LOAD',
  'FONT',
  'PALETTE',
  'SKIP',
  'HIGHMEMORY',
  'KEEPNAMES',
  'ALIGN',
  'COMPRESS',
  'OUTPUTNAME',
  'HEADERFILE',
  '#INCLUDE',
  'PERFORCE',
  'CACHENAME',
  'SLICE',
  'CROPCOLOR',
  'ROTATESIDEWAYS',
  'FORCESHAPEARRAY',
] as const;

export type CommandName = (typeof COMMAND_NAMES)[number];

const MAX_LINE_LENGTH = 10_000;
/** A comment, a quoted word (word processors curl the quotes), or a bare word. */
const TOKEN = /\/\/(?<comment>.*)|["“](?<quoted>(?<=")[^"]*|[^"”]*)(?<close>["”]?)|(?:[^\s"/]|\/(?!\/))+/gs;
const NUMBER = /^(\d+|(0x|\$)[\da-f]+)$/i;
const SWITCH_WORDS = new Map([
  ...['ON', 'TRUE', 'YES', '1'].map((word) => [word, true] as const),
  ...['OFF', 'FALSE', 'NO', '0'].map((word) => [word, false] as const),
]);

export function splitLine(text: string): Line {
  if (text.length > MAX_LINE_LENGTH) throw new LineError(`a line may have ${MAX_LINE_LENGTH} characters at most`);
  const line: Line = { words: [] };
  for (const { 0: token, groups: { comment, quoted, close } = {} } of text.matchAll(TOKEN)) {
    if (comment !== undefined) line.comment = comment.trim();
    else if (close === '') throw new LineError('the closing quote is missing');
    else if (quoted !== undefined) line.words.push({ text: quoted, isQuoted: true });
    else if (token !== ',') line.words.push({ text: token.replace(/,$/, ''), isQuoted: false });
  }
  return line;
}

/** For commands that take a list, in which commas and spaces are alike. */
export function splitAtCommas(words: Word[]): Word[] {
  return words.flatMap((word) =>
    word.isQuoted ? [word] : (word.text.match(/[^,]+/g) ?? []).map((text) => ({ text, isQuoted: false })),
  );
}

export function isNumber({ text }: Word): boolean {
  return NUMBER.test(text);
}

/** Decimal, or hexadecimal after `0x` or `$`. */
export function numberOf(word: Word, what: string, least: number, most: number): number {
  const value = isNumber(word) ? Number(word.text.replace('$', '0x')) : Number.NaN;
  if (value >= least && value <= most) return value;
  throw new LineError(`${what} must be a whole number from ${least} to ${most}, not "${word.text}"`);
}

export function onlyWord(words: Word[], usage: string): Word {
  if (words.length === 1 && words[0].text !== '') return words[0];
  throw new LineError(`expected ${usage}`);
}

export function switchOf(words: Word[], command: CommandName): boolean {
  const usage = `${command} ON or ${command} OFF`;
  const value = SWITCH_WORDS.get(onlyWord(words, usage).text.toUpperCase());
  if (value === undefined) throw new LineError(`expected ${usage}`);
  return value;
}
