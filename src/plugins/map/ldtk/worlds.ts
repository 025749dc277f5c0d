import type { TiledWorld } from '../../../formats/tiled.js';
import type { ImportedWorld } from '../imported.js';
import type { LoadedLevel, LoadedWorld } from './project.js';

/** One world file with every level, under the project's name. Of several worlds, each also gets its own. */
export function convertWorlds(
  worlds: readonly LoadedWorld[],
  names: { project: string; folder: string; levels: Map<LoadedLevel, string> },
): ImportedWorld[] {
  const parts = worlds.map((world) => ({
    name: `${names.folder}/${world.identifier ?? 'World'}.world`,
    world: worldOf(layOut(world, names.levels)),
  }));
  const whole = { name: names.project, world: worldOf(parts.flatMap(({ world }) => world.maps)) };
  return parts.length > 1 ? [whole, ...parts] : [whole];
}

function worldOf(maps: TiledWorld['maps']): TiledWorld {
  return { type: 'world', maps: maps.map((map) => ({ ...map })), onlyShowAdjacentMaps: false };
}

/** LDtk gives no positions in its two linear layouts, so those levels are put end to end. */
function layOut({ worldLayout, levels }: LoadedWorld, names: Map<LoadedLevel, string>): TiledWorld['maps'] {
  let [right, bottom] = [0, 0];
  return levels.map((level) => {
    const { pxWid: width, pxHei: height } = level;
    let { worldX: x, worldY: y } = level;
    if (worldLayout === 'LinearHorizontal') [x, y] = [right, 0];
    if (worldLayout === 'LinearVertical') [x, y] = [0, bottom];
    [right, bottom] = [x + width, y + height];
    return { fileName: names.get(level) as string, x, y, width, height };
  });
}
