import { expect, test } from 'vitest';
import map from '../../../src/plugins/map/index.js';
import { fuzz } from '../../support/fuzz.js';
import { runPlugin } from '../../support/run-plugin.js';
import { picture, pngOf } from '../atlas/support.js';

const layer = (__type, layerDefUid, fields) => ({
  ...{ __identifier: __type, __type, layerDefUid, iid: __type, __cWid: 2, __cHei: 1, __gridSize: 2 },
  ...{ __opacity: 1, __pxTotalOffsetX: 0, __pxTotalOffsetY: 0, ...fields },
});
const entity = (iid, fieldInstances) => ({
  __identifier: 'Door',
  __pivot: [0.5, 1],
  iid,
  defUid: 9,
  px: [2, 2],
  width: 2,
  height: 2,
  fieldInstances,
});
const head = (identifier, worldX) => ({
  identifier,
  iid: identifier,
  worldX,
  worldY: 0,
  pxWid: 4,
  pxHei: 2,
  __bgColor: '#000000',
});
const leadsTo = (entityIid, levelIid) => ({
  __identifier: 'to',
  __type: 'EntityRef',
  __value: { entityIid, levelIid },
});

const CAVE = {
  ...head('Cave', 4),
  layerInstances: [layer('Entities', 1, { entityInstances: [entity('far', [leadsTo('far', 'Cave')])] })],
};
const PROJECT = {
  jsonVersion: '1.5.3',
  defs: {
    layers: [
      { uid: 1, identifier: 'Entities', __type: 'Entities', gridSize: 2 },
      {
        uid: 2,
        identifier: 'IntGrid',
        __type: 'IntGrid',
        gridSize: 2,
        intGridValues: [{ value: 1, identifier: 'wall', color: '#ff0000' }],
      },
      { uid: 3, identifier: 'Tiles', __type: 'Tiles', gridSize: 2 },
    ],
    // The picture holds only half of its second tile.
    tilesets: [
      { uid: 4, identifier: 'Set', relPath: 'set.png', pxWid: 3, pxHei: 2, tileGridSize: 2, spacing: 0, padding: 0 },
    ],
  },
  levels: [
    {
      ...head('Town', 0),
      __neighbours: [{ levelIid: 'Cave', dir: 'e' }],
      fieldInstances: [{ __identifier: 'waves', __type: 'Array<Int>', __value: [3] }],
      layerInstances: [
        layer('Entities', 1, { entityInstances: [entity('near', [leadsTo('far', 'Cave')])] }),
        layer('IntGrid', 2, { intGridCsv: [0, 1] }),
        layer('Tiles', 3, {
          __tilesetDefUid: 4,
          gridTiles: [
            { px: [0, 0], src: [0, 0], f: 0 },
            { px: [0, 0], src: [2, 0], f: 1 },
          ],
        }),
      ],
    },
    { ...head('Cave', 4), externalRelPath: 'w/Cave.ldtkl', layerInstances: null },
  ],
};

function convert(source, files = { 'maps/w/Cave.ldtkl': JSON.stringify(CAVE) }) {
  return runPlugin(map, source, {}, { path: 'maps/w.ldtk', files: { 'maps/set.png': pngOf(picture(3, 2)), ...files } });
}

test('a project becomes a world, and each level a map', async () => {
  const { outputs, warnings } = await convert(JSON.stringify(PROJECT));
  const [world, town, cave] = outputs.slice(0, 3).map(({ data }) => JSON.parse(Buffer.from(data).toString()));
  expect([outputs[0].name, outputs[0].references, warnings]).toEqual([
    'maps/w.ldtk',
    ['maps/w/Town.json', 'maps/w/Cave.json'],
    [],
  ]);
  expect(world.maps).toMatchObject([
    { fileName: 'w/Town.json', x: 0 },
    { fileName: 'w/Cave.json', x: 4 },
  ]);
  expect(town.tilesets).toMatchObject([
    { tilecount: 2, imagewidth: 4 },
    { firstgid: 3, tiles: [{ type: 'wall' }] },
  ]);
  expect(town.layers).toMatchObject([
    { name: 'Tiles', layers: [{ data: [1, 0] }, { data: [0x8000_0002, 0] }] },
    { name: 'IntGrid', data: [0, 3] },
    { objects: [{ type: 'Door', x: 1, y: 0 }] },
  ]);
  expect(town.layers[2].objects[0].properties[0].value).toMatchObject({ map: 'Cave.json', object: 1 });
  expect(cave.layers[0].objects[0].properties[0]).toEqual({ name: 'to', type: 'object', value: 1 });
  expect(town.properties[0]).toEqual({ name: 'waves', type: 'list', value: [{ type: 'int', value: 3 }] });
  expect(town.properties.at(-1).value).toMatchObject([{ value: { dir: 'e', level: 'Cave' } }]);
});

test('a fault names its level and layer', async () => {
  await expect(convert(JSON.stringify(PROJECT), {})).rejects.toThrow('level "Cave" (maps/w/Cave.ldtkl)');
  const short = JSON.stringify(PROJECT).replace('"intGridCsv":[0,1]', '"intGridCsv":[0]');
  await expect(convert(short)).rejects.toThrow('level "Town": layer "IntGrid": It has 1 values');
});

test('any damage gives maps or a typed error', async () => {
  await fuzz([Buffer.from(JSON.stringify(PROJECT))], convert, 300);
});
