const FOLDER = 'levels/';

/**
 * A level is a text file: a title, then rows of up to twelve bricks. r, o, y, g, b and p are colours, capitals take two
 * hits, # never breaks, and anything else is a gap. Add a file to assets/levels and it joins the game.
 */
export class Levels {
  /** The resource that was loaded last. */
  name;
  #rez;
  #handle;

  constructor(rez) {
    this.#rez = rez;
  }

  /** Counts from 1, and starts over after the last. */
  async load(number) {
    const names = this.#rez.entries.map(({ name }) => name).filter((name) => name.startsWith(FOLDER));
    this.name = names.sort()[(number - 1) % names.length];

    // While its handle is held, the level may move but is not purged. So ask for `bytes` whenever they are needed.
    const handle = await this.#rez.loadHandle(this.name);
    if (this.#handle) this.#rez.release(this.#handle);
    this.#handle = handle;
    const [title, ...rows] = new TextDecoder().decode(handle.bytes).split(/\r?\n/);
    return { title, rows };
  }
}
