import { displayPath } from '../pipeline/problem.js';
import type { BuildResult, Progress } from '../pipeline/result.js';
import { count, formatSize } from '../pipeline/sizes.js';
import { isTerminal, paint, plain, say, sayProblems, showStatus } from './terminal.js';

/** A build that is over sooner shows no progress at all. */
const PROGRESS_DELAY_MS = 300;
const PROGRESS_INTERVAL_MS = 100;
const BAR_WIDTH = 20;
const NAMES_TO_SHOW = 3;

export function sayResult({ archives, built, cached, downloaded, warnings, milliseconds }: BuildResult): void {
  sayProblems('warning', warnings);
  for (const { path, resources, size, unpackedSize, written } of archives) {
    const sizes = `${count(resources, 'resource')}, ${formatSize(unpackedSize)} in ${formatSize(size)}`;
    say(`${paint('bold', plain(displayPath(path)))}: ${sizes}${written ? '' : paint('dim', ' (up to date)')}`);
  }
  const names = built.length > 0 && built.length <= NAMES_TO_SHOW ? ` (${plain(built.join(', '))})` : '';
  const shared = downloaded > 0 ? ` (${downloaded} from the shared cache)` : '';
  const time = milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
  say(`${paint('green', `${built.length} built`)}${names}, ${cached} cached${shared}, in ${time}`);
}

/** Draws a bar while a long build runs. */
export class ProgressBar {
  #latest?: Progress;
  #timer?: NodeJS.Timeout;

  /** For `onProgress`. Off a terminal there is nothing to show. */
  get listener(): ((progress: Progress) => void) | undefined {
    if (!isTerminal()) return undefined;
    return (progress) => {
      this.#latest = progress;
      this.#timer ??= setTimeout(() => this.#draw(), PROGRESS_DELAY_MS).unref();
    };
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    showStatus('');
  }

  #draw(): void {
    const { done, total, path } = this.#latest as Progress;
    if (done >= total) {
      this.clear();
      return;
    }
    showStatus(`[${'#'.repeat((done / total) * BAR_WIDTH).padEnd(BAR_WIDTH, '.')}] ${done}/${total} ${path}`);
    this.#timer = setTimeout(() => this.#draw(), PROGRESS_INTERVAL_MS).unref();
  }
}
