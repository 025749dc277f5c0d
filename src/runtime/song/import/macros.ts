// Impulse Tracker's MIDI macros: text such as "F0F000z", where letters stand for values.
import { MACRO_SOURCES, MACRO_TARGETS, type MacroStep, PARAMETER_MACROS } from '../../../formats/song.js';
import { listOf, type ModuleFile } from './module-file.js';

const MACRO_SIZE = 32;
/** These come first, and only concern MIDI devices. */
const GLOBAL_MACROS = 9;
const MACRO_COUNT = PARAMETER_MACROS + 128;
const SYSEX = 0xf0;
const RESETS = [0xfa, 0xfc, 0xff];

/** Z00 to Z7F set the cutoff, and Z80 to Z8F the resonance. */
export function defaultMacros(): MacroStep[][] {
  return [
    ...listOf(PARAMETER_MACROS, (index): MacroStep[] =>
      index === 0 ? [{ target: 'cutoff', source: 'z', constant: 0 }] : [],
    ),
    ...listOf(16, (index): MacroStep[] => [{ target: 'resonance', source: '#', constant: index * 8 }]),
  ];
}

export function readMacros(file: ModuleFile, at: number): MacroStep[][] {
  return listOf(MACRO_COUNT, (index) =>
    stepsOf(tokensOf(file.name(at + (GLOBAL_MACROS + index) * MACRO_SIZE, MACRO_SIZE), index)),
  );
}

/** Each byte of the message, as a number or as the letter that will give it. */
function tokensOf(text: string, index: number): (number | string)[] {
  const tokens =
    text
      .replace(/c/g, '0')
      .replace(/[^0-9A-Fabhmnopuvxyz]/g, '')
      .match(/[0-9A-F]{1,2}|./g) ?? [];
  // A fixed macro has one parameter, from 0x80 up, which may stand for any byte of a message.
  const z = index < PARAMETER_MACROS ? 'z' : 0x80 + index - PARAMETER_MACROS;
  return tokens.map((token) => (token === 'z' ? z : /[0-9A-F]/.test(token) ? Number.parseInt(token, 16) : token));
}

function stepsOf(tokens: (number | string)[]): MacroStep[] {
  const steps: MacroStep[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const [first, second, code, value] = tokens.slice(at);
    if (RESETS.includes(first as number)) steps.push({ target: 'reset', source: '#', constant: 0 });
    if (first !== SYSEX || second !== SYSEX || value === undefined) continue;
    const target = MACRO_TARGETS[code as number];
    const source = MACRO_SOURCES.find((letter) => letter === value) ?? '#';
    if (target && target !== 'reset') steps.push({ target, source, constant: typeof value === 'number' ? value : 0 });
    at += 3;
  }
  return steps;
}
