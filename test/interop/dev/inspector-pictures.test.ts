import { describe, expect, test } from 'vitest';
import { eventually, serve } from '../../support/dev-servers.js';
import { lacks } from '../support.js';
import { pixelsOf, visit } from './browser.js';
import { sampleProject } from './sample.js';

const GREEN = [0x52, 0xdd, 0x9b];

async function inspect(name, edit) {
  const project = sampleProject();
  edit?.(project);
  const page = await visit((await serve(project)).url);
  await page.locator('#table').getByText(name, { exact: true }).click();
  return { page, canvas: page.locator('.outlined canvas'), outlines: page.locator('.outlined path') };
}

describe.skipIf(lacks('chromium'))('the inspector', () => {
  test("outlines an atlas's frames, gives its waste and memory, and plays an animation", async () => {
    const { page, canvas, outlines } = await inspect('sprites.json');
    await eventually(() => outlines.count()).toBe(12);
    expect(await page.locator('.preview .note').textContent()).toMatch(/12 frames, [\d.]+% wasted, .* on the GPU/);
    await page.getByRole('combobox', { name: 'Show' }).selectOption('Play sprites/more');
    const seen = new Set();
    await eventually(
      async () => seen.add(await canvas.evaluate((element) => element.width === 25 && element.toDataURL())).size,
    ).toBeGreaterThan(3);
  });

  test('draws a map, switches its layers and outlines its objects', async () => {
    const objects =
      '<objectgroup name="Things"><object x="30" y="95" width="60" height="30"><ellipse/></object><object x="200" y="100"><point/></object></objectgroup></map>';
    const edit = (project) =>
      project.write({ 'assets/levels/2.tmx': project.text('assets/levels/2.tmx').replace('</map>', objects) });
    const { page, canvas, outlines } = await inspect('levels/2.tmx', edit);
    await eventually(() => pixelsOf(canvas, GREEN)).toBeGreaterThan(1000);
    expect(await outlines.count()).toBe(2);
    for (const layer of ['Bricks', 'Things']) await page.getByLabel(layer).uncheck();
    expect([await pixelsOf(canvas, GREEN), await outlines.count()]).toEqual([0, 0]);
  });
});
