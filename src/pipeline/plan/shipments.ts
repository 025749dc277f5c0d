import type { Shipment } from '../plugin.js';
import type { Job } from './plan.js';

/** How an archive's rules ship each file, for `context.shipments`. Few builds ask, so it is worked out on demand. */
export class Shipments {
  readonly #jobs: readonly Job[];
  #byFile?: Map<string, Shipment[]>;

  /** @param jobs The archive's own list, which is whole by the time that a plugin runs. */
  constructor(jobs: readonly Job[]) {
    this.#jobs = jobs;
  }

  of(file: string): Shipment[] {
    this.#byFile ??= byFile(this.#jobs);
    return this.#byFile.get(file) ?? [];
  }
}

function byFile(jobs: readonly Job[]): Map<string, Shipment[]> {
  const shipments = new Map<string, Shipment[]>();
  for (const { file, name, rule, members } of jobs) {
    if (!members) shipments.set(file, [...(shipments.get(file) ?? []), { name, use: rule.rule.use ?? [] }]);
  }
  return shipments;
}
