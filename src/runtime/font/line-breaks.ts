const LF = 0x0a;
const CR = 0x0d;

/** Spaces, a hyphen within a word, or a character of the scripts that are written without spaces. */
const BREAKS_AFTER = /[ \t\u200b\u2013\u2014\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef]|(?<=\S)-/y;
const BREAKS_BEFORE = /[\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef]/y;
const NEVER_STARTS = /[ \t!%),.:;?\]}’”…、。々〉》」』】〕・ーぁぃぅぇぉっゃゅょァィゥェォッャュョ！），．：；？]/y;
const NEVER_ENDS = /[([{‘“〈《「『【〔（]/y;

/** The index of the line break that ends the line at `start`, or the text's length. */
export function lineEnd(text: string, start: number): number {
  let at = start;
  while (at < text.length && text.charCodeAt(at) !== LF && text.charCodeAt(at) !== CR) at++;
  return at;
}

/** The index at which the next line starts. After the last line it is past the text's length. */
export function nextLine(text: string, end: number): number {
  return end + (text.startsWith('\r\n', end) ? 2 : 1);
}

function mayBreakAt(text: string, at: number): boolean {
  const matches = (pattern: RegExp, index: number): boolean => {
    pattern.lastIndex = index;
    return pattern.test(text);
  };
  if (text[at - 1] === ' ') return text[at] !== ' ';
  if (matches(NEVER_STARTS, at) || matches(NEVER_ENDS, at - 1)) return false;
  return matches(BREAKS_AFTER, at - 1) || matches(BREAKS_BEFORE, at);
}

/** `fitEnd` gives the index up to which a paragraph, from `start`, fits on one line. */
export function wrapText(text: string, fitEnd: (paragraph: string, start: number) => number): string[] {
  const lines: string[] = [];
  for (const paragraph of text.split(/\r\n?|\n/)) {
    let start = 0;
    do {
      const end = chooseBreak(paragraph, start, fitEnd(paragraph, start));
      let visibleEnd = end;
      while (visibleEnd > start && paragraph[visibleEnd - 1] === ' ') visibleEnd--;
      lines.push(paragraph.slice(start, visibleEnd));
      start = end;
    } while (start < paragraph.length);
  }
  return lines;
}

function chooseBreak(paragraph: string, start: number, fitEnd: number): number {
  // A line takes one character even if it is too wide, and the spaces at its end need no room.
  let limit = Math.max(fitEnd, start + ((paragraph.codePointAt(start) ?? 0) > 0xffff ? 2 : 1));
  while (paragraph[limit] === ' ') limit++;
  if (limit >= paragraph.length) return paragraph.length;
  let firstWord = start;
  while (paragraph[firstWord] === ' ') firstWord++;
  for (let at = limit; at > firstWord; at--) if (mayBreakAt(paragraph, at)) return at;
  return limit;
}
