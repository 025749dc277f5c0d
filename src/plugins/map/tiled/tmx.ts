// Turns Tiled's XML into the JSON that Tiled would have saved, so that one importer serves both. It checks nothing.
import type { Element } from './xml.js';

export type Raw = Record<string, unknown>;

export interface Surroundings {
  /** Where each node came from. */
  lines: WeakMap<object, number>;
  /** Rewrites the path in a class's member, whose type JSON does not keep. */
  rebase(path: string): string;
  warn(message: string): void;
}

const FLAGS = new Set(
  'infinite visible locked repeatx repeaty wrap bold italic underline strikeout kerning hflip vflip rotate preferuntransformed'.split(
    ' ',
  ),
);
const LAYER_TYPES: Record<string, string> = {
  layer: 'tilelayer',
  objectgroup: 'objectgroup',
  imagelayer: 'imagelayer',
  group: 'group',
};
/** Children that JSON gathers in a list, and the name of that list. */
const LISTS: Record<string, string> = {
  tileset: 'tilesets',
  object: 'objects',
  tile: 'tiles',
  wangcolor: 'colors',
  wangtile: 'wangtiles',
};
/** Children that only wrap a list. */
const WRAPPERS: Record<string, string> = { animation: 'animation', wangsets: 'wangsets', terraintypes: 'terrains' };
const SINGLES = ['tileoffset', 'grid', 'transformations', 'editorsettings', 'chunksize', 'export'];

export function fromTmx(element: Element, around: Surroundings): Raw {
  const node = fieldsOf(element);
  around.lines.set(node, element.line);
  for (const child of element.children) {
    if (!addChild(node, element.name, child, around))
      around.warn(`line ${child.line}: <${child.name}> in <${element.name}> is unknown to rezkit, and is left out.`);
  }
  if (typeof node.wangid === 'string' && node.wangid.includes(',')) node.wangid = node.wangid.split(',').map(Number);
  if (typeof node.terrain === 'string') node.terrain = node.terrain.split(',').map((corner) => Number(corner || -1));
  return node;
}

function addChild(node: Raw, parent: string, child: Element, around: Surroundings): boolean {
  const { name, attributes } = child;
  const append = (list: string, item: Raw): void => {
    if (!Array.isArray(node[list])) node[list] = [];
    (node[list] as Raw[]).push(item);
  };
  const convert = (element = child): Raw => fromTmx(element, around);
  if (parent === 'template' && (name === 'tileset' || name === 'object')) node[name] = convert();
  else if (parent === 'tile' && name === 'objectgroup') node[name] = Object.assign(convert(), { type: name });
  else if (Object.hasOwn(LAYER_TYPES, name)) append('layers', Object.assign(convert(), { type: LAYER_TYPES[name] }));
  else if (Object.hasOwn(LISTS, name)) append(LISTS[name], convert());
  else if (Object.hasOwn(WRAPPERS, name)) node[WRAPPERS[name]] = child.children.map((each) => convert(each));
  else if (SINGLES.includes(name)) node[name] = convert();
  else if (name === 'properties')
    for (const each of child.children) append(name, { name: each.attributes.name, ...typedValueOf(each, around) });
  else if (name === 'ellipse' || name === 'point' || name === 'capsule') node[name] = true;
  else if (name === 'polygon' || name === 'polyline') node[name] = pointsOf(attributes.points ?? '');
  else if (name === 'text') node.text = { ...fieldsOf(child), text: child.text };
  else if (name === 'image') Object.assign(node, pictureOf(child));
  else if (name === 'data') Object.assign(node, attributes, cellsOf(child, attributes.encoding, around));
  else return false;
  return true;
}

/** An attribute that is unknown is carried over, as a number if it looks like one. */
function fieldsOf({ attributes }: Element): Raw {
  const textual = /^(name|type|class|source|template|\w*version|\w*color|fontfamily|wangid|terrain|target|format)$/;
  const fields = Object.entries(attributes).map(([key, text]) => {
    if (FLAGS.has(key)) return [key, text === '1' || text === 'true'];
    // Tiled takes digits without a `#` for no colour at all.
    if (key.endsWith('color')) return [key, /^[\da-f]+$/i.test(text) ? undefined : text.toLowerCase()];
    const isNumber = text.trim() !== '' && Number.isFinite(Number(text));
    return [key, isNumber && !textual.test(key) ? Number(text) : text];
  });
  return Object.fromEntries(fields);
}

function typedValueOf({ attributes, children, text }: Element, around: Surroundings): Raw {
  const { type = 'string', propertytype, value: written = text } = attributes;
  let value: unknown = written;
  if (type === 'bool') value = written === 'true' || written === '1';
  else if (['int', 'float', 'object'].includes(type))
    value = Number.isFinite(Number(written)) ? Number(written) : written;
  else if (type === 'list') value = children.map((item) => typedValueOf(item, around));
  else if (type === 'class') {
    const members = children
      .flatMap((list) => list.children)
      .map((member) => {
        const typed = typedValueOf(member, around);
        return [member.attributes.name, typed.type === 'file' ? around.rebase(`${typed.value}`) : typed.value];
      });
    value = Object.fromEntries(members);
  }
  return { type, ...(propertytype && { propertytype }), value };
}

function pointsOf(text: string): Raw[] {
  return (text.match(/\S+/g) ?? []).map((pair) => pair.split(',').map(Number)).map(([x, y]) => ({ x, y }));
}

function pictureOf({ attributes: { source, width, height, trans }, children: [embedded] }: Element): Raw {
  return {
    image: embedded ? `data:;base64,${embedded.text}` : (source ?? ''),
    ...(width && height && { imagewidth: Number(width), imageheight: Number(height) }),
    ...(trans && { transparentcolor: `#${trans.replace('#', '').toLowerCase()}` }),
  };
}

function cellsOf({ children, text }: Element, encoding: string | undefined, around: Surroundings): Raw {
  if (children[0]?.name !== 'chunk')
    return { data: encoding ? text : children.map(({ attributes }) => Number(attributes.gid ?? 0)) };
  const chunks = children.map((chunk) => {
    const node = { ...fieldsOf(chunk), ...cellsOf(chunk, encoding, around) };
    around.lines.set(node, chunk.line);
    return node;
  });
  return { chunks };
}
