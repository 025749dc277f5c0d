// Whole builds need the worker threads, so these tests run what scripts/build.js has put in dist.
import { spawn } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { RezFile } from '../../src/runtime/rez/rez-file.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/builder/cli.cjs');
export const rezkit = createRequire(import.meta.url)('../../dist/builder/index.js');

/** A manifest with one archive, out/game.rez, made from the folder `assets`. */
export function manifest(rules = ['{ src: "**/*" }'], { top = '', archive = '' } = {}) {
  const indented = archive.replace(/^(?=.)/gm, '    ');
  return `${top && `${top}\n`}archives:
  - output: out/game.rez
    root: assets
${indented && `${indented}\n`}    assets:
${rules.map((rule) => `      - ${rule}\n`).join('')}`;
}

export function finished(child) {
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  return new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, ...output })));
}

/** A folder that lasts for one test. */
export class Project {
  constructor(files = {}) {
    this.folder = realpathSync(mkdtempSync(join(tmpdir(), 'rezkit-test-')));
    onTestFinished(() => rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 }));
    this.write(files);
  }

  path(name) {
    return join(this.folder, name);
  }

  write(files) {
    for (const [name, contents] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), contents);
    }
  }

  remove(name) {
    rmSync(this.path(name), { recursive: true, force: true });
  }

  bytes(name = 'out/game.rez') {
    return readFileSync(this.path(name));
  }

  text(name) {
    return this.bytes(name).toString();
  }

  files(under = '.') {
    const names = readdirSync(this.path(under), { recursive: true });
    return names.filter((name) => statSync(join(this.path(under), name), { throwIfNoEntry: false })?.isFile()).sort();
  }

  build(options) {
    return rezkit.build({ manifest: this.folder, ...options });
  }

  /** The lines that a build which must fail would print. */
  async errors(options) {
    const error = await this.build(options).then(
      () => expect.unreachable('the build should have failed'),
      (thrown) => thrown,
    );
    if (!error.problems) throw error;
    return error.problems.map(
      ({ file, line, column, message }) =>
        `${[relative(this.folder, file), line, column].filter(Boolean).join(':')}: ${message}`,
    );
  }

  spawn(args, { node = [], env } = {}) {
    const child = spawn(process.execPath, [...node, CLI, ...args], {
      cwd: this.folder,
      env: { ...process.env, ...env },
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    return child;
  }

  run(args, options) {
    return finished(this.spawn(args, options));
  }

  open(name) {
    return RezFile.open(this.bytes(name));
  }

  /** Each resource's text by its name. */
  async contents(name) {
    const rez = await this.open(name);
    return Object.fromEntries(
      rez.entries.map((entry) => [entry.name, new TextDecoder().decode(rez.readSync(entry.id))]),
    );
  }

  async ids(name) {
    return Object.fromEntries((await this.open(name)).entries.map((entry) => [entry.name, entry.id]));
  }

  /** The archive that the same sources and lock file give in another folder, with no cache. */
  async cleanArchive() {
    const sources = this.files().filter((name) => !/^(\.|out[\\/])/.test(name));
    const copy = new Project(Object.fromEntries(sources.map((name) => [name, this.bytes(name)])));
    await copy.build({ cache: false });
    return copy.bytes();
  }
}

/** A plugin module. `body` is the inside of its definition. */
export function plugin(name, body, preamble = '') {
  return `import { definePlugin, v } from 'rezkit';
${preamble}
const text = (bytes) => new TextDecoder().decode(bytes);
export default definePlugin({ name: '${name}', ${body} });
`;
}
