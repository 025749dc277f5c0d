import type { Reference, RezEntry } from '../../formats/archive.js';
import { withCommas } from '../../pipeline/sizes.js';
import type { RezFile } from '../../runtime/rez/rez-file.js';
import { h } from './dom.js';
import { labelOf } from './rows.js';

export interface RelationEvents {
  onResource(id: number): void;
  onGroup(group: string): void;
}

/** Every level may need the same tiles, so a long list comes a part at a time. */
const FIRST_PART = 12;
const LATER_PART = 500;

/** A resource's group, what it needs and what needs it, as links. */
export class Relations {
  readonly element: HTMLElement = h('dl', { className: 'relations' });
  readonly #events: RelationEvents;

  constructor(events: RelationEvents) {
    this.#events = events;
  }

  show(rez: RezFile, { id, group, references }: RezEntry): void {
    const users = rez.entries.filter((other) => other.references.some((target) => rez.entry(target)?.id === id));
    const linkTo = (target: Reference): HTMLElement => this.#resourceLink(rez, target);
    const lists = {
      Group: listOf(group === undefined ? [] : [group], (name) => link(name, () => this.#events.onGroup(name))),
      Needs: listOf(references, linkTo),
      'Needed by': listOf(users, (user) => linkTo(user.id)),
    };
    const filled = Object.entries(lists).filter(([, items]) => items.length > 0);
    this.element.replaceChildren(...filled.flatMap(([term, items]) => [h('dt', {}, term), h('dd', {}, ...items)]));
    this.element.hidden = filled.length === 0;
  }

  #resourceLink(rez: RezFile, target: Reference): HTMLElement {
    const entry = rez.entry(target);
    if (entry) return link(labelOf(entry), () => this.#events.onResource(entry.id));
    const label = typeof target === 'number' ? `#${target}` : target;
    return h('span', { className: 'note' }, h('bdi', {}, label), ' (in another archive)');
  }
}

function link(label: string, onclick: () => void): HTMLElement {
  return h('button', { onclick }, h('bdi', {}, label));
}

function listOf<Item>(
  items: readonly Item[],
  elementOf: (item: Item) => HTMLElement,
  most = FIRST_PART,
): HTMLElement[] {
  const elements = items.slice(0, most).map(elementOf);
  const rest = items.slice(most);
  if (rest.length === 0) return elements;
  const more = link(`${withCommas(rest.length)} more…`, () => {
    const next = listOf(rest, elementOf, LATER_PART);
    more.replaceWith(...next);
    next[0].focus();
  });
  return [...elements, more];
}
