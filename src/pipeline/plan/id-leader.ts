import { resolvePath } from '../disk/paths.js';
import { BuildError } from '../problem.js';
import { suggest } from '../suggest.js';
import type { PlannedArchive } from './plan.js';

/** Follows `sameIdsAs` to an archive that has none. Gives nothing for such an archive itself. */
export function idLeaderOf(archive: PlannedArchive, all: PlannedArchive[], folder: string): PlannedArchive | undefined {
  const passed = new Set<PlannedArchive>();
  let leader = archive;
  for (let path = leader.data.sameIdsAs; path !== undefined; path = leader.data.sameIdsAs) {
    const follower = leader;
    const fail = (message: string): never => {
      throw new BuildError([{ ...follower.locate('sameIdsAs'), message }]);
    };
    const others = all.filter((other) => other !== follower).map(({ label }) => label);
    const output = resolvePath(folder, path);
    passed.add(follower);
    leader =
      all.find((other) => other.output === output) ??
      fail(`no archive of this manifest has the output ${path}${suggest(path, others)}`);
    if (passed.has(leader))
      fail('"sameIdsAs" leads round in a circle; leave it out of the archive whose ids should stay');
  }
  return leader === archive ? undefined : leader;
}
