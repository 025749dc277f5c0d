const LOG_LINES = 5;
const FADE_MS = 600;

const kib = (bytes) => `${(bytes / 1024).toFixed(1)} KiB`;

/** Shows the memory manager's blocks, with the lowest address at the bottom, and notes what happens to them. */
export class ArenaView {
  #rez;
  /** For each handle: its element, its name, and where it was last seen. */
  #shown = new Map();

  constructor(rez) {
    this.#rez = rez;
  }

  update() {
    const { memory } = this.#rez;
    const blocks = memory.blocks();
    for (const handle of this.#shown.keys()) if (!blocks.includes(handle)) this.#remove(handle);
    // New blocks come last, as room is made before it is filled.
    for (const handle of blocks) if (this.#shown.has(handle)) this.#place(handle);
    for (const handle of blocks) if (!this.#shown.has(handle)) this.#add(handle);
    document.querySelector('#usage').textContent = `${kib(memory.totalAllocatedMemory)} of ${kib(memory.size)}`;
  }

  #add(handle) {
    const name = this.#rez.entry(handle.id)?.name ?? 'removed';
    const element = document.createElement('div');
    element.appendChild(document.createElement('span')).textContent = `${name} · ${kib(handle.size)}`;
    element.title = name;
    element.style.height = this.#share(handle.size);
    // Small blocks are drawn larger than they are, so they go in front.
    element.style.zIndex = -handle.size;
    this.#shown.set(handle, { element, name, offset: handle.offset });
    this.#place(handle);
    document.querySelector('#arena').append(element);
    element.animate({ opacity: [0, 1], translate: ['-100%', '0'], easing: 'ease-out' }, FADE_MS);
    this.#log(handle.offset === undefined ? 'overflowed' : 'loaded', name);
  }

  #place(handle) {
    const block = this.#shown.get(handle);
    if (handle.offset !== block.offset) this.#log('moved', block.name);
    block.offset = handle.offset;
    block.element.className = handle.locked ? 'locked' : handle.purgeable ? 'cached' : 'held';
    block.element.style.bottom = this.#share(handle.offset ?? this.#rez.memory.size);
  }

  #remove(handle) {
    const { element, name } = this.#shown.get(handle);
    this.#shown.delete(handle);
    const leaving = element.animate({ background: '#ff5277', opacity: 0, translate: '100%' }, FADE_MS);
    leaving.addEventListener('finish', () => element.remove());
    this.#log(element.className === 'cached' ? 'purged' : 'freed', name);
  }

  #share(bytes) {
    return `${(100 * bytes) / this.#rez.memory.size}%`;
  }

  #log(event, name) {
    const log = document.querySelector('#log');
    const line = document.createElement('li');
    line.append(Object.assign(document.createElement('b'), { className: event, textContent: event }), name);
    log.prepend(line);
    log.children[LOG_LINES]?.remove();
  }
}
