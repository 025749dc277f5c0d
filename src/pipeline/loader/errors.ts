import { fileURLToPath } from 'node:url';
import { displayPath } from '../problem.js';

const OUR_FOLDER = new URL('..', import.meta.url).href;
const FRAME = /^\s+at (?:.*? \(|async )?((?:file:\/\/|\/|[A-Z]:\\).*?):(\d+):\d+\)?$/gm;

/** What a user's plugin threw, with the line of their code that threw it in place of a stack trace. */
export function describeThrown(thrown: unknown): string {
  if (!(thrown instanceof Error)) return String(thrown);
  const message = ['Error', 'RezError'].includes(thrown.name) ? thrown.message : `${thrown.name}: ${thrown.message}`;
  const frame = [...(thrown.stack ?? '').matchAll(FRAME)].find(([, file]) => !file.startsWith(OUR_FOLDER));
  if (!frame) return message;
  const [, file, line] = frame;
  return `${message} (${displayPath(file.startsWith('file:') ? fileURLToPath(file) : file)}:${line})`;
}
