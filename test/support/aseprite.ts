// Writes Aseprite files from the specification, sharing no code with the reader.
import { zlibSync } from 'fflate';

export const BLEND_MODES = `normal multiply screen overlay darken lighten colorDodge colorBurn hardLight softLight
  difference exclusion hue saturation color luminosity addition subtract divide`.split(/\s+/);
export const FLIP_X = 0x80000000;
export const FLIP_Y = 0x40000000;
export const SWAP_AXES = 0x20000000;
const DIRECTIONS = ['forward', 'reverse', 'pingpong', 'pingpong_reverse'];
const BITS = { rgba: 32, grey: 16, indexed: 8 };

const join = (...parts) => Buffer.concat(parts.map((part) => Uint8Array.from(part)));
const zeros = (count) => new Uint8Array(count);
export const words = (...values) => new Uint8Array(Uint16Array.from(values).buffer);
const dwords = (...values) => new Uint8Array(Uint32Array.from(values).buffer);
const string = (text) => join(words(Buffer.byteLength(text)), Buffer.from(text));
const area = ({ x = 0, y = 0, width = 0, height = 0 } = {}) => dwords(x, y, width, height);

export function chunk(type, ...parts) {
  const body = join(...parts);
  return join(dwords(body.length + 6), words(type), body);
}

/** Sets the entries from `first` on. Each colour is [red, green, blue, alpha, name], the last two optional. */
export function paletteChunk(colors, first = 0, size = first + colors.length) {
  const entries = colors.map(([red, green, blue, alpha = 255, name]) =>
    join(words(name ? 1 : 0), [red, green, blue, alpha], name ? string(name) : []),
  );
  return chunk(0x2019, dwords(size, first, first + colors.length - 1), zeros(8), ...entries);
}

function layerChunk({ name = 'Layer', level, layers, tileset, blend = 'normal', opacity = 255, ...is }) {
  const flags = (is.hidden ? 0 : 1) | 2 | (is.background ? 8 : 0) | (is.reference ? 64 : 0);
  const isTilemap = tileset !== undefined;
  const head = words(flags, layers ? 1 : isTilemap ? 2 : 0, level, 0, 0, BLEND_MODES.indexOf(blend));
  return chunk(0x2004, head, [opacity], zeros(3), string(name), isTilemap ? dwords(tileset) : []);
}

function celChunk(cel, layerIndex, sprite) {
  const { x = 0, y = 0, width = sprite.width, height = sprite.height, opacity = 255, zIndex = 0 } = cel;
  const ofKind = (kind, ...body) =>
    chunk(0x2005, words(layerIndex, x, y), [opacity], words(kind, zIndex), zeros(5), ...body);
  if (cel.link !== undefined) return ofKind(1, words(cel.link));
  if (cel.raw) return ofKind(0, words(width, height), cel.raw);
  if (!cel.tiles) return ofKind(2, words(width, height), cel.packed ?? zlibSync(Uint8Array.from(cel.pixels)));
  const masks = dwords(0x1fffffff, FLIP_X, FLIP_Y, SWAP_AXES);
  return ofKind(3, words(width, height, 32), masks, zeros(10), zlibSync(dwords(...cel.tiles)));
}

function tilesetChunk({ width, height, tiles, flags = 6 }, id) {
  const packed = zlibSync(join(...tiles));
  const head = join(dwords(id, flags, tiles.length), words(width, height, 1), zeros(14), string('Tiles'));
  return chunk(0x2023, head, flags & 1 ? zeros(8) : [], flags & 2 ? join(dwords(packed.length), packed) : []);
}

function tagsChunk(tags) {
  const entries = tags.map(({ name, from, to, direction = 'forward', repeat = 0 }) =>
    join(words(from, to), [DIRECTIONS.indexOf(direction)], words(repeat), zeros(10), string(name)),
  );
  return chunk(0x2018, words(tags.length), zeros(8), ...entries);
}

function sliceChunk({ name, keys }) {
  const [hasCenter, hasPivot] = [keys.some((key) => key.center), keys.some((key) => key.pivot)];
  const entries = keys.map(({ frame = 0, center, pivot = { x: 0, y: 0 }, ...bounds }) =>
    join(dwords(frame), area(bounds), hasCenter ? area(center) : [], hasPivot ? dwords(pivot.x, pivot.y) : []),
  );
  return chunk(0x2022, dwords(keys.length, (hasCenter ? 1 : 0) | (hasPivot ? 2 : 0), 0), string(name), ...entries);
}

function flatten(layers, level = 0) {
  return layers.flatMap((layer) => [{ ...layer, level }, ...flatten(layer.layers ?? [], level + 1)]);
}

/**
 * The bytes of an Aseprite file. Give `frames`, each the pixels of the whole canvas, or `layers` from the bottom up.
 *
 * - A layer is `{ name, hidden, background, reference, opacity, blend, tileset, cels }`, with a cel or a gap for each
 *   frame. A group has `layers` instead of `cels`.
 * - A cel is `{ x, y, width, height, opacity, zIndex }` with one of `pixels`, `raw`, `packed`, `tiles` and `link`.
 * - `chunks` holds further chunks for each frame, and `flags` is the header's.
 *
 * @example
 * writeAseprite({ width: 1, height: 1, frames: [red, blue], tags: [{ name: 'blink', from: 0, to: 1 }] });
 */
export function writeAseprite(sprite) {
  const { width, height, mode = 'rgba', flags = 3, transparentIndex = 0, palette, durations = [] } = sprite;
  const { tags = [], slices = [], tilesets = [], chunks = [] } = sprite;
  const layers = flatten(sprite.layers ?? [{ cels: sprite.frames.map((pixels) => ({ pixels })) }]);
  const frameCount = Math.max(1, durations.length, ...layers.map(({ cels = [] }) => cels.length));
  const opening = [
    ...(palette ? [paletteChunk(palette)] : []),
    ...tilesets.map(tilesetChunk),
    ...layers.map(layerChunk),
    ...(tags.length > 0 ? [tagsChunk(tags)] : []),
    ...slices.map(sliceChunk),
  ];
  const frames = Array.from({ length: frameCount }, (_, frame) => {
    const cels = layers.flatMap((layer, index) =>
      layer.cels?.[frame] ? [celChunk(layer.cels[frame], index, sprite)] : [],
    );
    const all = [...(frame === 0 ? opening : []), ...(chunks[frame] ?? []), ...cels];
    const body = Buffer.concat(all);
    return join(
      dwords(body.length + 16),
      words(0xf1fa, all.length, durations[frame] ?? 100, 0),
      dwords(all.length),
      body,
    );
  });
  const body = Buffer.concat(frames);
  const header = join(
    dwords(128 + body.length),
    words(0xa5e0, frameCount, width, height, BITS[mode]),
    dwords(flags),
    words(100),
    dwords(0, 0, transparentIndex),
    words(palette?.length ?? 0),
    [1, 1],
  );
  return new Uint8Array(join(header, zeros(128 - header.length), body));
}
