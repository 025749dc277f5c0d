import type { Contents, Disk } from '../disk/disk.js';
import { BuildError, causeOf } from '../problem.js';
import type { Manifest } from './manifest.js';
import { readYamlManifest } from './read-yaml.js';

/** Reads one manifest, build after build, and parses it only when it has changed. */
export class ManifestReader {
  readonly #file: string;
  #last?: { hash: string; manifest: Manifest };

  constructor(file: string) {
    this.#file = file;
  }

  async read(disk: Disk): Promise<Manifest> {
    if (this.#last?.hash !== disk.hash(this.#file)) {
      const { bytes, hash } = this.#contents(disk);
      this.#last = { hash, manifest: await readYamlManifest(this.#file, bytes) };
    }
    return this.#last.manifest;
  }

  #contents(disk: Disk): Contents {
    try {
      return disk.read(this.#file);
    } catch (error) {
      const remedy =
        disk.look(this.#file).kind === 'missing' ? '; name a manifest, or run "rezkit init" to make one' : '';
      throw new BuildError([{ file: this.#file, message: `cannot be read: ${causeOf(error)}${remedy}` }]);
    }
  }
}
