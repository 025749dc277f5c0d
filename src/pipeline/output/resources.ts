import { dirname } from 'node:path';
import { foldName } from '../../formats/archive-names.js';
import type { CachedResult } from '../cache/cache.js';
import { portablePath } from '../disk/paths.js';
import type { Output } from '../jobs/task.js';
import type { Job, PlannedArchive } from '../plan/plan.js';
import type { Location, Problem } from '../problem.js';

/** One entry of an archive to be. */
export interface Resource {
  job: Job;
  output: Output;
  name: string;
  /** 0 until assigned. */
  id: number;
  /** Whether the manifest gives the id. */
  hasOwnId: boolean;
  symbol?: string;
}

export interface Remarks {
  problems: Problem[];
  warnings: Problem[];
}

/** An archive's resources in the manifest's order. A rule's `id` and `symbol` go to the first output of its file. */
export function resourcesOf(
  archive: PlannedArchive,
  results: Map<Job, CachedResult>,
  { problems, warnings }: Remarks,
): Resource[] {
  const resources: Resource[] = [];
  const byName = new Map<string, Resource>();
  for (const job of archive.jobs) {
    const result = results.get(job);
    if (!result) continue;
    for (const message of result.warnings) warnings.push({ file: job.file, message });
    for (const [index, output] of result.outputs.entries()) {
      const { id, symbol } = index === 0 ? job.rule.rule : { id: undefined, symbol: undefined };
      const resource = { job, output, name: output.name ?? job.name, id: id ?? 0, hasOwnId: id !== undefined, symbol };
      const folded = foldName(resource.name);
      const namesake = byName.get(folded);
      if (!namesake) byName.set(folded, resource);
      else if (!isDeliberate(namesake) || !isDeliberate(resource)) problems.push(nameClash(namesake, resource));
      if (output.size === 0)
        warnings.push({ file: job.file, message: 'the resource is empty, which C++ Burgerlib cannot load' });
      resources.push(resource);
    }
  }
  return resources;
}

/** MakeRez allows a name to repeat. So do we, where the manifest spells out both the name and the id. */
function isDeliberate({ hasOwnId, job }: Resource): boolean {
  return hasOwnId && job.rule.rule.name !== undefined;
}

function nameClash(first: Resource, second: Resource): Problem {
  const cause =
    first.name === second.name
      ? `both get the name "${first.name}"`
      : `get the names "${first.name}" and "${second.name}", which games cannot tell apart`;
  const sources =
    first.job.file === second.job.file
      ? `two resources from ${describe(first)}`
      : `${describe(first)} and ${describe(second)}`;
  return { ...locate(second, 'name'), message: `${sources} ${cause}; rename one, or give it a "name"` };
}

export function describe({ job }: Resource): string {
  return portablePath(dirname(job.rule.manifest.file), job.file);
}

export function locate({ job: { rule } }: Resource, key: string): Location {
  return rule.manifest.locate([...rule.at, key]);
}
