import { PNG } from 'pngjs';

const ORIENTATIONS = ['orthogonal', 'isometric', 'staggered', 'hexagonal'];
const ORDERS = ['right-down', 'right-up', 'left-down', 'left-up'];
const CHUNK = 8;

/** A small Tiled JSON map of noise, and its PNG files by name. */
export function randomMap(random) {
  const orientation = ORIENTATIONS[random(4)];
  const pick = (choices) => choices[random(choices.length)];
  const between = (low, high) => low + random(high - low + 1);
  const sometimes = (fields) => (random(3) === 0 ? fields : {});
  const size = () => 2 * between(3, 8);
  const shift = () => between(-9, 9);
  const hex = (low) => between(low, 255).toString(16).padStart(2, '0');

  const files = {};
  function picture(width, height) {
    const png = new PNG({ width, height });
    const alphas = [0, 255, 255];
    for (let at = 0; at < png.data.length; at++) png.data[at] = at % 4 === 3 ? pick(alphas) : random(256);
    const image = `${Object.keys(files).length}.png`;
    files[image] = PNG.sync.write(png);
    return { image, imagewidth: width, imageheight: height };
  }

  const [tilewidth, tileheight] = [size(), size()];
  const common = (name, firstgid) => ({
    name,
    firstgid,
    ...sometimes({ tileoffset: { x: between(-5, 5), y: between(-5, 5) } }),
    ...sometimes({ objectalignment: pick(['topleft', 'top', 'right', 'center', 'bottomright']) }),
  });
  function sheet(name, firstgid, tilewidth, tileheight) {
    const [margin, spacing] = [random(3), random(3)];
    const image = picture(margin + 3 * (tilewidth + spacing), margin + 2 * (tileheight + spacing));
    const tiles = [{ id: 1, animation: [4, 2].map((tileid) => ({ tileid, duration: 100 })) }];
    return {
      ...common(name, firstgid),
      ...image,
      tilewidth,
      tileheight,
      margin,
      spacing,
      columns: 3,
      tilecount: 6,
      tiles,
    };
  }
  const tiles = [0, 2, 5].map((id) => ({ id, ...picture(size(), size()) }));
  const tilesets = [
    sheet('fitting', 1, tilewidth, tileheight),
    sheet('other', 7, size(), size() + 6),
    {
      ...common('collection', 13),
      tilewidth: 16,
      tileheight: 16,
      margin: 0,
      spacing: 0,
      columns: 0,
      tilecount: 3,
      tiles,
    },
  ];

  const flips = orientation !== 'hexagonal' ? [0, 2, 4, 6, 8, 10, 12, 14] : [0, 3, 4, 7, 8, 11, 12, 15];
  const number = () => pick([between(1, 6), between(1, 13), 15, 18]);
  const gid = () => number() + 2 ** 28 * pick([0, pick(flips)]);
  const data = (count) => Array.from({ length: count }, () => (random(3) ? gid() : 0));
  const [width, height, infinite] = [between(1, 7), between(1, 7), random(4) === 0];
  const chunk = (x, y) => ({ x: CHUNK * x, y: CHUNK * y, width: CHUNK, height: CHUNK, data: data(CHUNK * CHUNK) });
  const cells = () =>
    infinite
      ? { chunks: [chunk(between(0, 2), between(-2, 2)), chunk(between(-2, -1), between(-1, 1))] }
      : { data: data(width * height) };

  let id = 0;
  const kinds = [
    () => ({ type: 'tilelayer', width, height, ...cells() }),
    () => ({ type: 'tilelayer', width, height, ...cells() }),
    () => ({ type: 'imagelayer', ...picture(between(1, 90), between(1, 90)) }),
    () => ({ type: 'objectgroup', draworder: 'topdown', objects: [] }),
    (depth) => ({ type: 'group', layers: depth < 2 ? layers(depth + 1) : [] }),
  ];
  const layers = (depth) =>
    Array.from({ length: between(1, 3) }, () => ({
      ...{ id: ++id, name: `Layer ${id}`, x: 0, y: 0, visible: random(8) > 0, opacity: 1 },
      ...sometimes({ opacity: between(10, 99) / 100 }),
      ...sometimes({ offsetx: shift(), offsety: shift() }),
      ...sometimes({ tintcolor: `#${hex(0)}${hex(0)}${hex(0)}` }),
      ...pick(kinds)(depth),
    }));

  const staggeraxis = pick(['x', 'y']);
  const side = random(staggeraxis === 'x' ? tilewidth : tileheight);
  const map = {
    ...{ type: 'map', version: '1.8', orientation, renderorder: pick(ORDERS), infinite },
    ...{ width, height, tilewidth, tileheight, tilesets, layers: layers(0) },
    ...{ staggeraxis, staggerindex: pick(['odd', 'even']), hexsidelength: side & ~1 },
  };
  return { map, files };
}
