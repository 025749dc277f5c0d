import { MAX_ID } from '../manifest/limits.js';
import type { RuleData } from '../manifest/schema.js';
import {
  firstWord,
  ignoreWords,
  isNumber,
  LineError,
  numberOf,
  splitAtCommas,
  type Warn,
  type Word,
} from './syntax.js';

/** What a `LOAD`, `FONT` or `PALETTE` line says. */
export interface ResourceLine extends Pick<RuleData, 'id' | 'symbol' | 'use' | 'with'> {
  /** As it is written. */
  file: string;
  name: string;
}

const MAX_FONT_NUMBER = 0xffff;
const FONT_NUMBERS = ['x', 'y', 'height', 'first', 'count'];
const SYMBOL = /^[A-Za-z_]\w*$/;

export function parseLoad(words: Word[], warn: Warn): ResourceLine {
  const head = parseHead(words, 'LOAD [id] [rSymbol] file', warn);
  return { ...head, name: head.file };
}

export function parsePalette(words: Word[], warn: Warn): ResourceLine {
  const head = parseHead(words, 'PALETTE [id] [rSymbol] file', warn);
  // The colon is a slip of MakeRez's, but Burgerlib finds the resource only with it, so games have it too.
  return { ...head, name: withExtension(head.file, '.pal:'), use: ['palette'] };
}

export function parseFont(words: Word[], warn: Warn): ResourceLine {
  const usage = `FONT [id] [rSymbol] file ${FONT_NUMBERS.join()}`;
  const all = splitAtCommas(words);
  const start = all.findIndex((word, at) => at > 0 && isNumber(word) && !isNumber(all[at - 1]));
  const end = start + FONT_NUMBERS.length;
  if (start < 0 || end > all.length) throw new LineError(`expected ${usage}`);
  const head = parseHead(all.slice(0, start), usage, warn);
  const [x, y, height, first, count] = FONT_NUMBERS.map((what, at) =>
    numberOf(all[start + at], what, 0, MAX_FONT_NUMBER),
  );
  ignoreWords(all.slice(end), warn);
  const options = { markers: { x, y, height }, first, count };
  return { ...head, name: withExtension(head.file, '.fnt'), use: ['font4'], with: options };
}

/** A last word is always the file, so that one called `12` or `readme` is taken for neither an id nor a symbol. */
function parseHead(words: Word[], usage: string, warn: Warn): Pick<ResourceLine, 'id' | 'symbol' | 'file'> {
  const rest = [...words];
  const id = rest.length > 1 && isNumber(rest[0]) ? rest.shift() : undefined;
  const symbol = rest.length > 1 && SYMBOL.test(rest[0].text) ? rest.shift() : undefined;
  return { id: id && numberOf(id, 'an id', 0, MAX_ID), symbol: symbol?.text, file: firstWord(rest, usage, warn).text };
}

function withExtension(file: string, extension: string): string {
  return file.replace(/\.[^.:/\\]*$/, '') + extension;
}
