import { h, swatch } from './dom.js';
import { COLUMNS, type Column, type Order, type Row } from './rows.js';

interface TableEvents {
  onSelect(row: Row): void;
  onSort(order: Order): void;
  /** Enter was pressed. */
  onActivate(): void;
}

const ROW_HEIGHT = 28;
/** Drawn beyond each edge, so that scrolling shows no gap. */
const SPARE_ROWS = 8;

/** A table of any length, with elements only for the rows in sight. */
export class Table {
  order: Order = { column: COLUMNS[3], descending: true };
  readonly #element: HTMLElement;
  readonly #events: TableEvents;
  readonly #headers = new Map(COLUMNS.map((column) => [column, this.#header(column)]));
  readonly #body = h('div', { className: 'body', role: 'rowgroup' });
  #rows: Row[] = [];
  #selectedId?: number;

  constructor(element: HTMLElement, events: TableEvents) {
    this.#element = Object.assign(element, { role: 'grid', ariaLabel: 'Resources', tabIndex: 0 });
    this.#events = events;
    element.style.setProperty('--row-height', `${ROW_HEIGHT}px`);
    element.append(h('div', { className: 'head', role: 'row', ariaRowIndex: '1' }, ...this.#headers.values()));
    element.append(this.#body);
    element.addEventListener('scroll', () => this.#draw());
    element.addEventListener('keydown', (event) => event.target === element && this.#onKey(event));
    new ResizeObserver(() => this.#draw()).observe(element);
  }

  show(rows: Row[]): void {
    this.#rows = rows;
    this.#element.ariaRowCount = `${rows.length + 1}`;
    this.#body.style.height = `${rows.length * ROW_HEIGHT}px`;
    const direction = this.order.descending ? 'descending' : 'ascending';
    for (const [column, header] of this.#headers) header.ariaSort = column === this.order.column ? direction : null;
    this.#draw();
  }

  /** Marks a row and scrolls to it. */
  select(id: number | undefined): void {
    this.#selectedId = id;
    const top = this.#selectedIndex() * ROW_HEIGHT;
    const { scrollTop, clientHeight } = this.#element;
    if (top >= 0) this.#element.scrollTop = Math.min(top, Math.max(scrollTop, top + 2 * ROW_HEIGHT - clientHeight));
    this.#draw();
  }

  scrollToTop(): void {
    this.#element.scrollTop = 0;
    this.#draw();
  }

  /** Takes the keyboard, and selects the first row unless one is selected. */
  enter(): void {
    this.#element.focus();
    this.#moveTo(this.#selectedIndex());
  }

  #selectedIndex(): number {
    return this.#rows.findIndex(({ entry }) => entry.id === this.#selectedId);
  }

  #moveTo(index: number): void {
    const row = this.#rows[Math.max(0, Math.min(index, this.#rows.length - 1))];
    if (row) this.#events.onSelect(row);
  }

  #onKey(event: KeyboardEvent): void {
    const page = Math.max(1, Math.floor(this.#element.clientHeight / ROW_HEIGHT) - 2);
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -Infinity, End: Infinity };
    if (event.key in steps) this.#moveTo(this.#selectedIndex() + steps[event.key as keyof typeof steps]);
    else if (event.key === 'Enter') this.#events.onActivate();
    else return;
    event.preventDefault();
  }

  #header(column: Column): HTMLElement {
    const onclick = (): void => {
      // Sizes are most telling with the largest first.
      this.order = { column, descending: column === this.order.column ? !this.order.descending : !!column.format };
      this.#events.onSort(this.order);
    };
    return h('div', { role: 'columnheader', className: column.className }, h('button', { onclick }, column.title));
  }

  #draw(): void {
    const { scrollTop, clientHeight } = this.#element;
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const inSight = this.#rows.slice(first, first + Math.ceil(clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
    this.#body.replaceChildren(...inSight.map((row, at) => this.#rowElement(row, first + at)));
    const selected = this.#body.querySelector('[aria-selected="true"]');
    if (selected) this.#element.setAttribute('aria-activedescendant', selected.id);
    else this.#element.removeAttribute('aria-activedescendant');
  }

  #rowElement(row: Row, index: number): HTMLElement {
    const { id } = row.entry;
    const element = h(
      'div',
      { id: `row-${id}`, role: 'row', ariaRowIndex: `${index + 2}`, ariaSelected: `${id === this.#selectedId}` },
      ...COLUMNS.map((column) => cell(column, row)),
    );
    element.style.top = `${index * ROW_HEIGHT}px`;
    element.addEventListener('click', () => this.#events.onSelect(row));
    return element;
  }
}

function cell({ className, value, format }: Column, row: Row): HTMLElement {
  const text = format?.(value(row) as number) ?? `${value(row)}`;
  if (className !== 'name') return h('div', { role: 'gridcell', className }, text);
  const name = h('bdi', { className: row.isFresh ? 'fresh' : '' }, text);
  return h('div', { role: 'gridcell', title: text }, swatch(row.kind.color), name);
}
