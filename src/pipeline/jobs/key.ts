import type { Job } from '../plan/plan.js';

/**
 * Everything that decides a job's result, but for the inputs that only running it reveals.
 * Plugins can see a file's path and name; compressors cannot, so a plain file that moves is not packed again.
 */
export function keyOf({ rule, path, name }: Job, sourceHash: string): string {
  const key = `${rule.recipeHash} ${sourceHash}`;
  return rule.recipe.steps.length === 0 ? key : `${key} ${path}\0${name}`;
}
