import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { Project, ROOT } from '../../support/project.js';

export const MENU_FONT = 'assets/fonts/menu.png';
/** A colour that neither the sample nor the game has. */
export const PAINT = [1, 254, 3];

/** A copy of the sample's sources, with the example game as its web root. */
export function sampleProject() {
  const project = new Project();
  for (const name of ['assets', 'pipeline.yaml']) cpSync(join(ROOT, name), project.path(name), { recursive: true });
  const filter = (path) => !/[\\/](dist|node_modules)$/.test(path);
  cpSync(join(ROOT, 'examples/game'), project.folder, { recursive: true, filter });
  // A copy, as npm makes one: Vite bundles an installed package in advance, but not a linked one.
  for (const name of ['package.json', 'dist/formats', 'dist/runtime'])
    cpSync(join(ROOT, name), project.path(`node_modules/rezkit/${name}`), { recursive: true });
  return project;
}

/** Gives the glyphs of the menu font one colour, as an artist might. The last row has the markers. */
export function repaintFont(project) {
  const picture = PNG.sync.read(project.bytes(MENU_FONT));
  const { data, width, height } = picture;
  const background = data.readUInt32BE(0);
  for (let at = 0; at < 4 * width * (height - 1); at += 4)
    if (data.readUInt32BE(at) !== background) data.set(PAINT, at);
  project.write({ [MENU_FONT]: PNG.sync.write(picture) });
}
