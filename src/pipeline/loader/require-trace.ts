import nodeModule from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Edge, OURSELVES, placesToLook } from './import-trace.js';
import { TYPESCRIPT_EXTENSIONS } from './typescript.js';

/** What `require('./a')` tries, in order. */
const ENDINGS = ['', '.js', '.json', ...TYPESCRIPT_EXTENSIONS, '/package.json', '/index.js', '/index.json'];

/** Reports each `require` in this thread, those that fail included. Node 20's module hooks see none of them. */
export function traceRequire(report: (edge: Edge) => void): void {
  const load = nodeModule.prototype.require;
  const ownRequire = nodeModule.createRequire(import.meta.url);
  nodeModule.prototype.require = function (this: NodeJS.Module, id: string): unknown {
    if (OURSELVES.test(id)) return load.call(this, ownRequire.resolve(id));
    if (this.filename && !nodeModule.isBuiltin(id)) report([this.filename, filesBehind(id, this.filename)]);
    return load.call(this, id);
  };
}

function filesBehind(id: string, importer: string): string[] {
  const isPath = /^(\.|\/|[A-Za-z]:)/.test(id);
  const places = isPath
    ? ENDINGS.map((ending) => resolve(dirname(importer), id + ending))
    : placesToLook(id, pathToFileURL(importer).href);
  try {
    const found = nodeModule.createRequire(importer).resolve(id);
    return [...(places.includes(found) ? places.slice(0, places.indexOf(found)) : places), found];
  } catch {
    return places;
  }
}
