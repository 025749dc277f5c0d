import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Project, ROOT } from './project.js';

export const read = (path) => readFileSync(join(ROOT, path), 'utf8');

/** A block whose first line is a comment with a path is that file. */
export function blocksOf(page) {
  return [...read(page).matchAll(/^```(\w*)\n(.*?)^```/gms)].map(([, language, text]) => {
    const [firstLine = '', file] = /^(?:#|\/\/) ([\w/.]+\.\w+)\n/.exec(text) ?? [];
    return { language, file, text: text.slice(firstLine.length) };
  });
}

/** The sample game, with a greeting like the one that `rezkit init` makes, and rezkit installed. */
export function sampleProject() {
  const project = new Project({
    'pipeline.yaml': read('pipeline.yaml').replace('effort: best', ''),
    'assets/hello.txt': 'Hello',
  });
  cpSync(join(ROOT, 'assets'), project.path('assets'), { recursive: true });
  mkdirSync(project.path('node_modules'));
  symlinkSync(ROOT, project.path('node_modules/rezkit'), 'junction');
  symlinkSync(join(ROOT, 'node_modules/fflate'), project.path('node_modules/fflate'), 'junction');
  return project;
}
