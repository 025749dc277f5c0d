import { describe, expect, test } from 'vitest';
import { eventually, serve } from '../../support/dev-servers.js';
import { manifest, Project } from '../../support/project.js';
import { lacks } from '../support.js';
import { visit } from './browser.js';

const MARKUP = '<b class=injected>';
const LEVELS = Array.from({ length: 20 }, (_, at) => [`assets/levels/${at + 10}.map`, `level ${at}`]);

const manifestWith = (menuNeeds) =>
  manifest(
    [
      `{ src: menu.txt, group: level1, references: [${menuNeeds}] }`,
      '{ src: "levels/*", group: level10, references: tiles.txt }',
      '{ src: "*", group: level1 }',
    ],
    { archive: `external: "${MARKUP}"` },
  );

describe.skipIf(lacks('chromium'))('the inspector', () => {
  test('links a resource to its group, what it needs and what needs it, and follows changes', async () => {
    const project = new Project({
      'pipeline.yaml': manifestWith(`tiles.txt, "${MARKUP}"`),
      'assets/menu.txt': 'The menu, which is the largest',
      'assets/tiles.txt': 'tiles',
      ...Object.fromEntries(LEVELS),
    });
    const page = await visit((await serve(project)).inspector);
    const texts = (selector) => eventually(() => page.locator(selector).allTextContents());
    const click = (name) => page.locator('.relations').getByRole('button', { name, exact: true }).click();

    await texts('.relations :is(dt, dd > *)').toEqual([
      ...['Group', 'level1'],
      ...['Needs', 'tiles.txt', `${MARKUP} (in another archive)`],
    ]);
    await click('level1');
    await texts('#table bdi').toEqual(['menu.txt', 'tiles.txt']);

    await click('tiles.txt');
    await texts('.preview pre').toEqual(['tiles']);
    await click('9 more…');
    await texts('.relations dd:last-child > *').toHaveLength(21);
    project.write({ 'pipeline.yaml': manifestWith('') });
    await texts('.relations dd:last-child > *').toContain('8 more…');

    await click('levels/10.map');
    await texts('#table [aria-selected="true"] bdi').toEqual(['levels/10.map']);
    expect(await page.inputValue('#search')).toBe('');
  });
});
