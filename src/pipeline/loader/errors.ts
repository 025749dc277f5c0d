import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { displayPath } from '../problem.js';

const OUR_FOLDER = fileURLToPath(new URL('..', import.meta.url));
/** A frame of a stack trace, or the line that Node puts above a syntax error. */
const PLACE = /^(?:\s+at (?:.*? \(|async )?)?((?:file:\/\/|\/|[A-Z]:\\).*?):(\d+)(?::\d+\)?)?$/gm;

/** What a user's plugin threw, with the line of their code that threw it in place of a stack trace. */
export function describeThrown(thrown: unknown): string {
  if (typeof thrown === 'string') return thrown;
  if (!(thrown instanceof Error)) return inspect(thrown, { breakLength: Infinity });
  const message = ['Error', 'RezError'].includes(thrown.name) ? thrown.message : `${thrown.name}: ${thrown.message}`;
  return message + placeIn(thrown.stack ?? '');
}

/** The first place in a trace that is not in rezkit, in parentheses. */
export function placeIn(trace: string): string {
  for (const [, name, line] of trace.matchAll(PLACE)) {
    const file = name.startsWith('file:') ? fileURLToPath(name) : name;
    if (!file.startsWith(OUR_FOLDER)) return ` (${displayPath(file)}:${line})`;
  }
  return '';
}
