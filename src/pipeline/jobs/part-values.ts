// What goes into a part and comes out of it is JSON with bytes in it. The two travel, and are cached, separately.
import { RezError } from '../../formats/error.js';
import { type KeyPath, valueAt } from '../manifest/manifest.js';
import type { Content } from '../plugin.js';

export interface SplitValue<Bytes> {
  /** JSON: the value with null in place of its bytes, and the path of each such place. */
  skeleton: string;
  bytes: Bytes[];
}

const MAX_DEPTH = 200;

/** Refuses whatever JSON would change, since a result must be the same whether or not it came from the cache. */
export function splitValue(value: unknown, what: string): SplitValue<Uint8Array | Content> {
  const bytes: (Uint8Array | Content)[] = [];
  const places: KeyPath[] = [];
  const path: KeyPath = [];
  const refuse = (found: string): never => {
    const where = path.length > 0 ? ` at ${path.slice(0, 8).join('.')}` : '';
    throw new RezError('invalid-argument', `${what} may hold only JSON and Uint8Arrays, but has ${found}${where}`);
  };
  const inside = (key: string | number, item: unknown): unknown => {
    if (path.push(key) > MAX_DEPTH) refuse('a cycle');
    const stripped = strip(item);
    path.pop();
    return stripped;
  };
  const strip = (item: unknown): unknown => {
    if (item === null || typeof item === 'string' || typeof item === 'boolean') return item;
    if (typeof item === 'number') return Number.isFinite(item) ? item : refuse(String(item));
    if (typeof item !== 'object') return refuse(item === undefined ? 'undefined' : `a ${typeof item}`);
    if (item instanceof Uint8Array || isContent(item)) {
      bytes.push(item);
      places.push([...path]);
      return null;
    }
    if (Array.isArray(item)) return Array.from(item, (element, index) => inside(index, element));
    const prototype = Object.getPrototypeOf(item);
    if (prototype && prototype !== Object.prototype) refuse(`a ${item.constructor?.name}`);
    const members = Object.entries(item).filter(([, member]) => member !== undefined);
    return Object.fromEntries(members.map(([key, member]) => [key, inside(key, member)]));
  };
  const stripped = value === undefined ? undefined : strip(value);
  return { skeleton: JSON.stringify({ value: stripped, places }), bytes };
}

export function joinValue({ skeleton, bytes }: SplitValue<unknown>): unknown {
  const whole: { value: unknown; places: KeyPath[] } = JSON.parse(skeleton);
  for (const [index, place] of whole.places.entries()) {
    const path = ['value', ...place];
    (valueAt(whole, path.slice(0, -1)) as Record<string, unknown>)[path[path.length - 1]] = bytes[index];
  }
  return whole.value;
}

export function isContent(value: unknown): value is Content {
  const { hash, read } = (value ?? {}) as Partial<Content>;
  return typeof hash === 'string' && typeof read === 'function';
}
