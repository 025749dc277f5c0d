import { existsSync, symlinkSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { encodeWindows1252 } from '../../../src/formats/text.js';
import { Disk } from '../../../src/pipeline/disk/disk.js';
import { BuildError } from '../../../src/pipeline/problem.js';
import { readScript } from '../../../src/pipeline/script/read-script.js';
import { fuzz } from '../../support/fuzz.js';
import { Project, rezkit } from '../../support/project.js';
import { FIXTURES, factsOf, fixture, fixtureProject, SCRIPTS } from './support.js';

const SCRIPT = 'game.rezscript';
const OUTPUT = 'rezfile.rez';
const FILES = { 'a.txt': 'A', 'b.txt': 'B', 'c d.txt': 'CD', 'levels/one.map': 'ONE' };

const defines = (header) => header.toString().match(/#define \w+ \d+/g);

async function built(script, files = {}) {
  const project = new Project({ ...FILES, ...files, [SCRIPT]: script });
  const { warnings } = await project.build({ manifest: project.path(SCRIPT) });
  return { project, warnings: warnings.map(({ line, message }) => `${line}: ${message}`) };
}

async function errors(script, files = {}) {
  const project = new Project({ ...FILES, ...files, [SCRIPT]: script });
  return project.errors({ manifest: project.path(SCRIPT) });
}

const isCaseBlind = existsSync(`${FIXTURES}/STORY.TXT`);

test.each(SCRIPTS)('%s.rezscript builds what MakeRez built', async (name) => {
  const project = fixtureProject();
  const { warnings } = await project.build({ manifest: project.path(`${name}.rezscript`) });
  expect(warnings).toEqual([]);
  expect(await factsOf(project.bytes(`${name}.rez`))).toEqual(await factsOf(fixture(`expected/${name}.rez`)));
  expect(defines(project.bytes(`${name}.h`))).toEqual(defines(fixture(`expected/${name}.h`)));
  expect(existsSync(project.path('pipeline.lock'))).toBe(false);
});

describe('commands', () => {
  test('ids go on from the last one used, in decimal or hexadecimal', async () => {
    const { project } = await built(
      'LOAD 010 a.txt\nSKIP\nLOAD b.txt\nLOAD $20, rC, "c d.txt"\nload 0x5 levels/one.map',
    );
    expect(await project.ids(OUTPUT)).toEqual({ 'a.txt': 10, 'b.txt': 12, 'c d.txt': 32, 'levels/one.map': 5 });
  });

  test('a file may look like an id or a symbol', async () => {
    const { project } = await built('LOAD 12\nLOAD readme\nLOAD 7 12', { 12: 'twelve', readme: 'hello' });
    const { entries } = await project.open(OUTPUT);
    expect(entries.map(({ id, name }) => `${id} ${name}`)).toEqual(['1 12', '2 readme', '7 12']);
  });

  test('names stay as written, whatever divides the folders', async () => {
    const names = [
      'levels:one.map',
      'levels\\one.map',
      '8:levels:one.map',
      ':levels:one.map',
      'levels:..:levels/one.map',
    ];
    const { project } = await built(names.map((name) => `LOAD ${name}// note`).join('\n'));
    expect(await project.contents(OUTPUT)).toEqual(Object.fromEntries(names.map((name) => [name, 'ONE'])));
  });

  test('a name that looks like a glob is one file', async () => {
    const { project } = await built('LOAD map[1].txt', { 'map[1].txt': 'right', 'map1.txt': 'wrong' });
    expect(await project.contents(OUTPUT)).toEqual({ 'map[1].txt': 'right' });
  });

  test('the last COMPRESS wins, and REFPACK only holds its slot', async () => {
    const script = 'COMPRESS RLE\nLOAD long.txt\nCOMPRESS refpack, lzss';
    const { project, warnings } = await built(script, { 'long.txt': 'a'.repeat(500) });
    const rez = await project.open(OUTPUT);
    expect([rez.codecs, rez.entry(1).slot]).toEqual([['REFP', 'LZSS', 'NONE'], 2]);
    expect(warnings).toEqual([expect.stringMatching(/^3: REFPACK/)]);
  });

  test.each([
    ['KEEPNAMES OFF\nLOAD a.txt\nKEEPNAMES ON\nLOAD b.txt\nKEEPNAMES OFF', [undefined, 'b.txt']],
    ['LOAD a.txt\nKEEPNAMES OFF\nLOAD b.txt', ['a.txt', undefined]],
    ['LOAD a.txt\nLOAD b.txt\nKEEPNAMES OFF', [undefined, undefined]],
  ])('KEEPNAMES in %j', async (script, names) => {
    const { project } = await built(script);
    expect((await project.open(OUTPUT)).entries.map(({ name }) => name)).toEqual(names);
  });

  test('ALIGN holds until the next', async () => {
    const { project } = await built('ALIGN 2048\nLOAD a.txt\nLOAD b.txt\nALIGN 0\nLOAD "c d.txt"');
    expect((await project.open(OUTPUT)).entries.map(({ offset }) => offset)).toEqual([2048, 4096, 4097]);
  });

  test('the header may have any name, and holds only the symbols that are given', async () => {
    const { project } = await built('HEADERFILE 8:source:ids.inc\nLOAD a.txt\nLOAD rB b.txt');
    expect(defines(project.bytes('source/ids.inc'))).toEqual(['#define rB 2']);
  });

  test('commands that do nothing here say so', async () => {
    const idle = ['PERFORCE ON', 'CACHENAME a.cache', 'CROPCOLOR 0', 'ROTATESIDEWAYS ON', 'FORCESHAPEARRAY OFF'];
    const { warnings } = await built(`${idle.join('\n')}\nLOAD a.txt`);
    expect(warnings).toEqual(
      idle.map((line, at) => expect.stringContaining(`${at + 1}: ${line.split(' ')[0]} does nothing`)),
    );
  });

  test('an include shares ids and modes, and finds files beside itself or the main script', async () => {
    const { project } = await built('LOAD a.txt\n#include "levels:list.txt"\nLOAD "c d.txt"', {
      'levels/list.txt': 'LOAD one.map\nHIGHMEMORY ON\nLOAD b.txt',
    });
    const { entries } = await project.open(OUTPUT);
    expect(entries.map(({ id, name, fixed }) => [id, name, fixed])).toEqual([
      [1, 'a.txt', false],
      [2, 'one.map', false],
      [3, 'b.txt', true],
      [4, 'c d.txt', true],
    ]);
  });
});

describe('what MakeRez lets pass', () => {
  test.each([
    ['LOAD rB b.txt ; it\'s a 5" note'],
    ['LOAD rB b.txt /* note */'],
    ['LOAD 1 rB b.txt # 2 notes'],
    ["LOAD rB 'b.txt'"],
    ['KEEPNAMES ON ;note\nCOMPRESS LZSS /* fast */\nLOAD rB b.txt'],
    ['#include "defs.h"\nLOAD rB b.txt'],
    ['#include <stdio.h>\nLOAD rB b.txt', 'taken for a C header'],
    ['LOAD rB b.txt a.txt', '"a.txt" is ignored'],
    ['ALIGN 4 bytes\nLOAD rB b.txt', '"bytes" is ignored'],
    ['LOAD rB b.txt\nSKIP 3', 'each SKIP leaves one id'],
    ['COMPRESS LZSS,RLE,INFLATE,REFPACK\nLOAD rB b.txt', 'REFPACK is left out'],
    ['LOAD 5 rB a.txt\nLOAD 1 rB b.txt', 'rB now means id 1, and no longer id 5'],
  ])('%j', async (lines, ...warned) => {
    const { project, warnings } = await built(`HEADERFILE ids.h\n${lines}`, { 'defs.h': '#define kFoo 5\n' });
    expect(await project.ids(OUTPUT)).toMatchObject({ 'b.txt': 1 });
    expect(defines(project.bytes('ids.h'))).toEqual(['#define rB 1']);
    expect(warnings).toEqual(warned.map((text) => expect.stringContaining(text)));
  });

  test('a file that looks like a note or a quote is still a file', async () => {
    const { project } = await built("LOAD rA #1.txt\nLOAD 'tis.txt\nLOAD 'c d.txt'", {
      '#1.txt': 'A',
      "'tis.txt": 'B',
    });
    expect(await project.contents(OUTPUT)).toEqual({ '#1.txt': 'A', "'tis.txt": 'B', 'c d.txt': 'CD' });
  });

  test('id 0 builds, unpacks and repacks', async () => {
    const { project } = await built('HEADERFILE ids.h\nLOAD 0 rA a.txt\nLOAD b.txt');
    expect(defines(project.bytes('ids.h'))).toEqual(['#define rA 0']);
    expect((await project.run(['extract', OUTPUT, '-o', 'mod'])).status).toBe(0);
    await project.build({ manifest: project.path('mod') });
    expect(await project.ids(`mod/${OUTPUT}`)).toEqual({ 'a.txt': 0, 'b.txt': 1 });
  });

  test('an include that shifts ids says so', async () => {
    const { warnings } = await built('#include "more.txt"\nLOAD a.txt', { 'more.txt': 'LOAD b.txt' });
    expect(warnings).toEqual([expect.stringMatching(/^1: after more.txt, the next id is 2 here and 1 in MakeRez/)]);
  });

  test('the dialect of 1995 writes the old layout, and converts', async () => {
    const lines = [
      '* "Title',
      '#include x',
      'ENDIAN BIG',
      'TYPE 2',
      'LOADFIXED',
      'LOAD 7 a.txt',
      'LOADHANDLE',
      'LOADNEXT b.txt ;',
      'TYPE 5',
      'LOAD 7 a.txt',
    ];
    const { project, warnings } = await built(lines.join('\r'));
    const rez = await project.open(OUTPUT);
    expect([rez.layout, warnings]).toEqual(['old-big', []]);
    expect(rez.entries.map(({ id, name, groupType, fixed, slot }) => [id, name, groupType, fixed, slot])).toEqual([
      [7, undefined, 2, true, 0],
      [8, undefined, 2, false, 0],
      [5007, undefined, 5, false, 0],
    ]);
    const before = project.bytes(OUTPUT);
    await project.run(['convert', SCRIPT]);
    await project.build();
    expect(project.bytes(OUTPUT)).toEqual(before);
  });
});

describe('scripts as they are saved', () => {
  const text = '// Comment\n\tLOAD\ta.txt \n\nLOAD "c d.txt"\n';

  test.each([
    ['CR', text.replaceAll('\n', '\r')],
    ['CRLF and Ctrl-Z', `${text.replaceAll('\n', '\r\n')}\x1a`],
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['curled quotes', text.replace(/"(.*)"/, '“$1”')],
  ])('with %s', async (_, script) => {
    const { project } = await built(script);
    expect(await project.contents(OUTPUT)).toEqual({ 'a.txt': 'A', 'c d.txt': 'CD' });
  });

  test('a Windows-1252 name finds its file, and keeps its bytes', async () => {
    const { project } = await built(encodeWindows1252('LOAD café€.txt'), { ['café€.txt'.normalize('NFD')]: 'tea' });
    expect(await project.contents(OUTPUT)).toEqual({ 'café€.txt': 'tea' });
    expect(project.bytes(OUTPUT).includes(Buffer.from('caf\xe9\x80.txt\0', 'latin1'))).toBe(true);
  });

  test('a script is told by its contents when its name does not tell', async () => {
    const project = new Project({ ...FILES, 'data.txt': '// Data\nload a.txt' });
    await project.build({ manifest: project.path('data.txt') });
    expect(await project.contents(OUTPUT)).toEqual({ 'a.txt': 'A' });
  });

  test.skipIf(isCaseBlind)('another letter case is a warning if one file fits, and an error if two do', async () => {
    const { project, warnings } = await built('OUTPUTNAME Levels:out.rez\nLOAD LEVELS:One.MAP');
    expect(await project.contents('levels/out.rez')).toEqual({ 'LEVELS:One.MAP': 'ONE' });
    expect(warnings[1]).toBe('2: LEVELS:One.MAP differs in letter case from levels/one.map on disk');
    expect(await errors('LOAD A.TXT', { 'A.txt': '' })).toEqual([
      `${SCRIPT}:1: A.TXT could be A.txt or a.txt; spell it as on disk`,
    ]);
  });
});

describe('bad scripts', () => {
  test.each([
    ['LAOD b.txt', 'unknown command "LAOD"; did you mean "LOAD"?'],
    ['# note', 'comments start with //'],
    ['LOAD levels:onn.map', 'does not exist; did you mean one.map?'],
    ['LOAD levels', 'is a folder'],
    ['LOAD *.txt', 'no wildcards'],
    ['LOAD 1 b.txt', 'id 1 is used twice'],
    ['LOAD 99999999999 b.txt', 'an id must be'],
    ['LOAD c d.txt', 'put quotes around "c d.txt"'],
    ['LOAD "b.txt', 'closing quote'],
    ['LOAD', 'expected LOAD'],
    ['FONT rFont b.txt 0,0,15,32', 'expected FONT'],
    ['FONT b.txt 0,0,-1,32,95', 'height must be'],
    ['HIGHMEMORY MAYBE', 'ON or HIGHMEMORY OFF'],
    ['ALIGN big', 'ALIGN must be'],
    ['COMPRESS LZS', 'did you mean "LZSS"?'],
    ['COMPRESS', 'one to 3 codecs'],
    ['OUTPUTNAME .D2:games:game.rez:', 'starts with .D2:, a drive'],
    ['OUTPUTNAME 9:game.rez', 'starts with 9:'],
    ['LOAD *:b.txt', 'starts with *:'],
    ['SLICE b.txt', 'SLICE is not supported'],
    ['#include "gone.txt"', 'gone.txt does not exist'],
    [`OUTPUTNAME ${SCRIPT}`, 'would overwrite a script'],
  ])('%s fails with its line', async (line, cause) => {
    const [error, ...others] = await errors(`LOAD rA a.txt\r${line}\rHEADERFILE ids.h`);
    expect(error).toMatch(`${SCRIPT}:2: `);
    expect(error).toContain(cause);
    expect(others).toEqual([]);
  });

  test('all bad lines are reported, and the last archive stays', async () => {
    const { project } = await built('LOAD a.txt');
    const before = project.bytes(OUTPUT);
    project.write({ [SCRIPT]: 'LOAD b.txt\nFROB\n#include "more.txt"', 'more.txt': '\n\nLOAD gone.txt' });
    const lines = await project.errors({ manifest: project.path(SCRIPT) });
    expect(lines.map((line) => line.split(' ')[0])).toEqual([`${SCRIPT}:2:`, 'more.txt:3:']);
    expect(project.bytes(OUTPUT)).toEqual(before);
  });

  test('the output is never a source', async () => {
    expect(await errors('OUTPUTNAME a.txt\nLOAD a.txt')).toEqual([expect.stringMatching(/:2: .*cannot be a source/)]);
  });

  test('an include loop names its scripts', async () => {
    expect(await errors('#include "x.txt"', { 'x.txt': `SKIP\n#include "${SCRIPT}"` })).toEqual([
      `x.txt:2: the includes form a loop: ${SCRIPT} -> x.txt -> ${SCRIPT}`,
    ]);
  });

  test('a loop through a link ends, and so do includes that multiply', async () => {
    const project = new Project({ [SCRIPT]: `#include "again/${SCRIPT}"` });
    symlinkSync('.', project.path('again'));
    expect((await project.errors({ manifest: project.path(SCRIPT) }))[0]).toMatch(/:1: .*(loop|does not exist)/);

    const levels = Array.from({ length: 30 }, (_, level) => [`${level}.txt`, `#include ${level + 1}.txt\n`.repeat(2)]);
    const [error] = await errors('#include 0.txt', { ...Object.fromEntries(levels), '30.txt': '' });
    expect(error).toContain('10000 includes at most');
  });

  test('any bytes give a manifest or a build error', async () => {
    const samples = SCRIPTS.map((name) => fixture(`${name}.rezscript`));
    samples.push(Buffer.from('ALIGN $10\nKEEPNAMES OFF\n#include "rle.rezscript" // all\nLOAD 8:..:makerez\\one.bin'));
    await fuzz(samples, (bytes) => {
      try {
        readScript(`${FIXTURES}/${SCRIPT}`, bytes, new Disk());
      } catch (error) {
        if (!(error instanceof BuildError)) throw error;
      }
    });
  });
});

describe('the cache and the watcher', () => {
  test('a build sees a change to an included script, and rebuilds only what is new', async () => {
    const { project } = await built('#include "list.txt"', { 'list.txt': 'LOAD a.txt' });
    project.write({ 'list.txt': 'LOAD a.txt\nLOAD b.txt' });
    expect((await project.build({ manifest: project.path(SCRIPT) })).built).toEqual(['b.txt']);
  });

  test('a watcher follows includes, and files that were missing', async () => {
    const project = new Project({ ...FILES, [SCRIPT]: '#include "levels:list.txt"', 'levels/list.txt': 'LOAD a.txt' });
    const failures = [];
    const watcher = rezkit.watch({ manifest: project.path(SCRIPT), onError: (error) => failures.push(error.message) });
    onTestFinished(() => watcher.close());
    await watcher.ready;
    const soon = (check) => vi.waitFor(check, { timeout: 60_000 });

    project.write({ 'levels/list.txt': 'LOAD a.txt\nLOAD NEW:Late.txt' });
    await soon(() => expect(failures.join()).toContain('list.txt:2'));
    project.write({ 'new/late.txt': 'here' });
    await soon(async () => expect(await project.contents(OUTPUT)).toEqual({ 'a.txt': 'A', 'NEW:Late.txt': 'here' }));
  });
});
