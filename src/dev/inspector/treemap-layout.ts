import type { Measure, Row } from './rows.js';

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** A resource, or the caption of a folder. */
export interface Tile extends Box {
  label: string;
  /** The resource's name, or the folder's with a slash. */
  path: string;
  weight: number;
  row?: Row;
}

interface TreeNode {
  label: string;
  path: string;
  weight: number;
  row?: Row;
  children: TreeNode[];
}

const CAPTION_HEIGHT = 17;
const FOLDER_GAP = 2;
/** A smaller folder goes without a caption. */
const CAPTIONED = { width: 50, height: 56 };
const SMALLEST_SPACED = 24;
const MAX_CAPTION_DEPTH = 2;
/** Deeper folders count as part of a name. */
const MAX_DEPTH = 8;

/** Divides `box` among the rows in proportion to size, keeping each folder together. */
export function layOut(rows: Row[], measure: Measure, box: Box): Tile[] {
  const tiles: Tile[] = [];
  const place = (folder: TreeNode, room: Box, depth: number): void => {
    for (const [child, area] of squarify(folder.children, room)) {
      const node = withoutLoneFolders(child);
      const { label, path, weight, row } = node;
      const hasCaption = depth < MAX_CAPTION_DEPTH && area.width >= CAPTIONED.width && area.height >= CAPTIONED.height;
      if (row) tiles.push({ ...area, label, path, weight, row });
      else if (!hasCaption) place(node, spaced(area), depth + 1);
      else {
        const width = area.width - FOLDER_GAP;
        tiles.push({ ...area, width, height: CAPTION_HEIGHT, label, path, weight });
        const height = area.height - CAPTION_HEIGHT - FOLDER_GAP;
        place(node, { x: area.x, y: area.y + CAPTION_HEIGHT, width, height }, depth + 1);
      }
    }
  };
  place(treeOf(rows, measure), box, 0);
  return tiles;
}

/** A gap sets a folder off from its neighbours, if it can spare one. */
function spaced(box: Box): Box {
  const gap = Math.min(box.width, box.height) >= SMALLEST_SPACED ? FOLDER_GAP / 2 : 0;
  return { ...box, width: box.width - gap, height: box.height - gap };
}

function treeOf(rows: Row[], measure: Measure): TreeNode {
  const root: TreeNode = { label: '', path: '', weight: 0, children: [] };
  const folders = new Map<string, TreeNode>();
  for (const row of rows) {
    const weight = row.entry[measure];
    if (weight === 0) continue;
    const parts = row.label.split(/[/:\\]/);
    let parent = root;
    for (const part of parts.splice(0, Math.min(parts.length - 1, MAX_DEPTH))) {
      const path = `${parent.path}${part}/`;
      const folder = folders.get(path) ?? { label: part, path, weight: 0, children: [] };
      if (folder.weight === 0) {
        folders.set(path, folder);
        parent.children.push(folder);
      }
      folder.weight += weight;
      parent = folder;
    }
    parent.children.push({ label: parts.join('/'), path: row.label, weight, row, children: [] });
  }
  return root;
}

/** A folder that holds nothing but another shares its caption. */
function withoutLoneFolders(node: TreeNode): TreeNode {
  const [only, ...others] = node.children;
  if (!only || only.row || others.length > 0) return node;
  return withoutLoneFolders({ ...only, label: `${node.label}/${only.label}` });
}

/** Fills strips along the shorter side, largest first, each for as long as its tiles get closer to squares. */
function* squarify(unsorted: TreeNode[], box: Box): Generator<[TreeNode, Box]> {
  const nodes = unsorted.toSorted((a, b) => b.weight - a.weight);
  const scale = (box.width * box.height) / nodes.reduce((sum, { weight }) => sum + weight, 0);
  const areas = nodes.map(({ weight }) => weight * scale);
  let { x, y, width, height } = box;
  for (let start = 0; start < nodes.length; ) {
    const isUpright = width >= height;
    const side = isUpright ? height : width;
    const { end, thickness } = nextStrip(areas, start, side);
    for (let along = 0; start < end; start++) {
      const length = areas[start] / thickness;
      yield [
        nodes[start],
        isUpright
          ? { x, y: y + along, width: thickness, height: length }
          : { x: x + along, y, width: length, height: thickness },
      ];
      along += length;
    }
    if (isUpright) [x, width] = [x + thickness, width - thickness];
    else [y, height] = [y + thickness, height - thickness];
  }
}

function nextStrip(areas: number[], start: number, side: number): { end: number; thickness: number } {
  let [end, sum, best] = [start, 0, Infinity];
  for (; end < areas.length; end++) {
    const square = ((sum + areas[end]) / side) ** 2;
    const worst = Math.max(areas[start] / square, square / areas[end]);
    if (worst > best) break;
    [sum, best] = [sum + areas[end], worst];
  }
  return { end, thickness: sum / side };
}
