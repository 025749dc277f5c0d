// The scripts of 1995, which make the old layout. They share LOAD with MakeRez 3.0's, and little else.
import { OLD_SOUND_GROUP, OLD_SOUND_ID_BASE } from '../../formats/archive.js';
import { MAX_ID } from '../manifest/limits.js';
import type { ArchiveData, RuleData } from '../manifest/schema.js';
import { firstWord, LineError, numberOf, type Warn, type Word } from './syntax.js';

export const OLD_COMMAND_NAMES = ['ENDIAN', 'TYPE', 'LOADFIXED', 'LOADHANDLE', 'LOADNEXT'] as const;

const OLD_COMMAND_LINE = new RegExp(`^[ \\t]*(${OLD_COMMAND_NAMES.join('|')})(?!\\S)`, 'im');

export function isOldDialect(text: string): boolean {
  return OLD_COMMAND_LINE.test(text);
}

export function isOldComment(line: string): boolean {
  return !/^\s*[a-z\d]/i.test(line);
}

/** What the old commands have set so far. */
export class OldDialect {
  layout: ArchiveData['layout'] = 'old-little';
  #groupType: number | undefined;

  setEndian(words: Word[], warn: Warn): void {
    const usage = 'ENDIAN BIG or ENDIAN LITTLE';
    const order = firstWord(words, usage, warn).text.toUpperCase();
    if (order !== 'BIG' && order !== 'LITTLE') throw new LineError(`expected ${usage}`);
    this.layout = order === 'BIG' ? 'old-big' : 'old-little';
  }

  setType(words: Word[], warn: Warn): void {
    this.#groupType = numberOf(firstWord(words, 'TYPE n', warn), 'TYPE', 0, MAX_ID);
  }

  /** For the resource that the script numbers `id`. Readers add a base to the ids in a group of sounds. */
  placeOf(id: number): Pick<RuleData, 'groupType' | 'keepNames'> & { id: number } {
    const groupType = this.#groupType;
    return { id: groupType === OLD_SOUND_GROUP ? id + OLD_SOUND_ID_BASE : id, groupType, keepNames: false };
  }
}
