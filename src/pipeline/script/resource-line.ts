import { MAX_ID } from '../manifest/limits.js';
import type { RuleData } from '../manifest/schema.js';
import { isNumber, LineError, numberOf, splitAtCommas, type Word } from './syntax.js';

/** What a `LOAD`, `FONT` or `PALETTE` line says. */
export interface ResourceLine extends Pick<RuleData, 'id' | 'symbol' | 'use' | 'with'> {
  /** As it is written. */
  file: string;
  name: string;
}

const MAX_FONT_NUMBER = 0xffff;
const FONT_NUMBERS = ['x', 'y', 'height', 'first', 'count'];
const SYMBOL = /^[A-Za-z_]\w*$/;

export function parseLoad(words: Word[]): ResourceLine {
  const head = parseHead(words, 'LOAD [id] [rSymbol] file');
  return { ...head, name: head.file };
}

export function parsePalette(words: Word[]): ResourceLine {
  const head = parseHead(words, 'PALETTE [id] [rSymbol] file');
  // The colon is a slip of MakeRez's, but Burgerlib finds the resource only with it, so games have it too.
  return { ...head, name: withExtension(head.file, '.pal:'), use: ['palette'] };
}

export function parseFont(words: Word[]): ResourceLine {
  const usage = `FONT [id] [rSymbol] file ${FONT_NUMBERS.join()}`;
  const all = splitAtCommas(words);
  const numbers = all.splice(-FONT_NUMBERS.length);
  if (all.length === 0 || isNumber(all[all.length - 1]) || !isNumber(numbers[0]))
    throw new LineError(`expected ${usage}`);
  const head = parseHead(all, usage);
  const [x, y, height, first, count] = numbers.map((word, at) => numberOf(word, FONT_NUMBERS[at], 0, MAX_FONT_NUMBER));
  const options = { markers: { x, y, height }, first, count };
  return { ...head, name: withExtension(head.file, '.fnt'), use: ['font4'], with: options };
}

/** The file comes last, so that a file called `12` or `readme` is taken for neither an id nor a symbol. */
function parseHead(words: Word[], usage: string): Pick<ResourceLine, 'id' | 'symbol' | 'file'> {
  const before = words.slice(0, -1);
  const file = words.at(-1)?.text;
  const id = before[0] && isNumber(before[0]) ? before.shift() : undefined;
  const symbol = before[0] && SYMBOL.test(before[0].text) ? before.shift() : undefined;
  if (!file) throw new LineError(`expected ${usage}`);
  if (before.length > 0) throw new LineError(`expected ${usage}, with quotes around a file name that has spaces`);
  return { id: id && numberOf(id, 'an id', 1, MAX_ID), symbol: symbol?.text, file };
}

function withExtension(file: string, extension: string): string {
  return file.replace(/\.[^.:/\\]*$/, '') + extension;
}
