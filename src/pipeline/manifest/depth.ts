import { Lexer, Parser } from 'yaml';
import { MAX_DEPTH } from './limits.js';

/** Besides a token for each open list or mapping, the parser's stack holds the document and a scalar. */
const OTHER_TOKENS = 2;

/** The offset at which YAML text is first nested past the limit. It reads no further, so a huge file costs nothing. */
export function offsetPastDepth(text: string): number | undefined {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    for (const _finished of parser.next(lexeme));
    if (parser.stack.length > MAX_DEPTH + OTHER_TOKENS) return parser.offset - lexeme.length;
  }
  return undefined;
}
