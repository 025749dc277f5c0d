import { describe, expect, test } from 'vitest';
import { fixture } from '../runtime/sound/support.js';
import { eventually, serveWithVite } from '../support/dev-servers.js';
import { blocksOf, sampleProject } from '../support/docs.js';
import { visit } from './engines/browser.js';
import { lacks } from './support.js';

/** A page's examples as one program in a browser, under Vite, since each goes on from the one before. */
async function runInBrowser(page, files = {}) {
  const project = sampleProject();
  const blocks = blocksOf(page);
  const program = blocks.flatMap(({ language, file, text }) => (language === 'js' && !file ? text : []));
  expect(program.length).toBeGreaterThan(0);
  project.write({
    ...Object.fromEntries(blocks.flatMap(({ file, text }) => (file ? [[file, text]] : []))),
    ...files,
    'index.html': '<link rel="icon" href="data:,"><script type="module" src="example.js"></script>',
    'example.js': `${program.join('\n')}\ndocument.title = 'Done';`,
  });
  const tab = await visit((await serveWithVite(project)).url);
  await eventually(() => tab.title()).toBe('Done');
  return { project, tab };
}

describe.skipIf(lacks('chromium'))('the examples of', () => {
  test('docs/sound.md run', async () => {
    await runInBrowser('docs/sound.md', { 'assets/music/theme.mp3': fixture('brick.mp3') });
  });

  test('docs/live.md run, and hear of a save', async () => {
    const { project, tab } = await runInBrowser('docs/live.md');
    const logged = [];
    tab.on('console', (message) => logged.push(message.text()));
    project.write({ 'assets/hello.txt': 'Goodbye' });
    await eventually(() => logged.join()).toContain('hello.txt');
  });
});
