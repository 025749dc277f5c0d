import { describe, expect, test } from 'vitest';
import { Project } from '../support/project.js';

const FILES = { a: 'a', b: 'b', c: 'c', d: 'd' };

describe('a list inside assets', () => {
  const shared = (last) => `archives:
  - output: web.rez
    assets:
      - { src: a }
      - &rest
        - { src: b, name: 1.10 }
        - - ${last}
  - output: desktop.rez
    assets: [*rest, { src: d }]
`;

  test('is flattened, at any depth', async () => {
    const project = new Project({ 'pipeline.yaml': shared('{ src: c }'), ...FILES });
    await project.build();
    expect(Object.keys(await project.contents('web.rez'))).toEqual(['a', '1.10', 'c']);
    expect(Object.keys(await project.contents('desktop.rez'))).toEqual(['1.10', 'c', 'd']);
  });

  test.each([
    ['{ src: c, grup: x }', 'pipeline.yaml:7:23: unknown key "grup"; did you mean "group"?'],
    ['{ src: nothing }', 'pipeline.yaml:7:20: nothing does not exist'],
  ])('has the mistake in %s reported once, where it is written', async (rule, message) => {
    expect(await new Project({ 'pipeline.yaml': shared(rule), ...FILES }).errors()).toEqual([message]);
  });
});

describe('sameIdsAs', () => {
  const both = (web, desktop, tie = 'sameIdsAs: ./web.rez, ') => ({
    'pipeline.yaml': `archives:
  - { output: desktop.rez, ${tie}assets: [${desktop}] }
  - { output: web.rez, assets: [${web}] }`,
  });
  const idsAfterBuild = async (project, options) => {
    await project.build(options);
    return [await project.ids('web.rez'), await project.ids('desktop.rez')];
  };

  test('gives a name one id in both, whichever has it first, and an id one name', async () => {
    const project = new Project({ ...both('{ src: [a, b] }', '{ src: [c, b] }'), ...FILES });
    expect(await idsAfterBuild(project)).toEqual([
      { a: 1, b: 2 },
      { b: 2, c: 3 },
    ]);
    project.write(both('{ src: [d, c, a] }', '{ src: [a, c] }'));
    const expected = [
      { a: 1, c: 3, d: 4 },
      { a: 1, c: 3 },
    ];
    expect(await idsAfterBuild(project)).toEqual(expected);
    expect(await idsAfterBuild(project, { cache: false, frozen: true })).toEqual(expected);
  });

  test('keeps the ids of removed names, and all ids when it is taken away again', async () => {
    const project = new Project({ ...both('{ src: [a, b] }', '{ src: [c, b] }'), ...FILES });
    await project.build();
    project.write(both('{ src: [a, d] }', '{ src: [b] }'));
    expect(await idsAfterBuild(project)).toEqual([{ a: 1, d: 4 }, { b: 2 }]);
    project.write(both('{ src: [a, d] }', '{ src: [c, b] }', ''));
    expect(await idsAfterBuild(project, { frozen: true })).toEqual([
      { a: 1, d: 4 },
      { b: 2, c: 3 },
    ]);
  });

  test('added later, renumbers only what it must, and says so', async () => {
    const project = new Project({ ...both('{ src: [a, b] }', '{ src: [b, c, d] }', ''), ...FILES });
    await project.build();
    project.write(both('{ src: [a, b] }', '{ src: [b, c, d] }'));
    expect((await project.errors({ frozen: true }))[0]).toContain('has no id for b, c');
    expect((await project.build()).warnings).toMatchObject([
      { message: '"sameIdsAs" renumbers 2 resources of desktop.rez, such as "b" from 1 to 2' },
    ]);
    expect(await idsAfterBuild(project)).toEqual([
      { a: 1, b: 2 },
      { b: 2, c: 4, d: 3 },
    ]);
  });

  test("carries a rule's id over, in either direction", async () => {
    const project = new Project({
      ...both('{ src: a, id: 9 }, { src: b }', '{ src: a }, { src: b, id: 5 }'),
      ...FILES,
    });
    expect(await idsAfterBuild(project)).toEqual([
      { a: 9, b: 5 },
      { a: 9, b: 5 },
    ]);
    expect(await idsAfterBuild(project, { cache: false, frozen: true })).toEqual([
      { a: 9, b: 5 },
      { a: 9, b: 5 },
    ]);
  });

  test.each([
    [
      both('{ src: a, id: 1 }', '{ src: a, id: 2 }'),
      'a has id 1 in web.rez, so under "sameIdsAs" the name "a" cannot have id 2',
    ],
    [
      both('{ src: a }', '{ src: a }', 'sameIdsAs: wep.rez, '),
      'no archive of this manifest has the output wep.rez; did you mean "web.rez"?',
    ],
    [both('{ src: a }', '{ src: a }', 'sameIdsAs: desktop.rez, '), 'leads round in a circle'],
  ])('refuses what cannot hold (%#)', async (files, message) => {
    expect(await new Project({ ...files, ...FILES }).errors()).toEqual([expect.stringContaining(message)]);
  });
});
