import type { StandardSchemaV1 } from '@standard-schema/spec';
import { describeIssues, type Mistake, pathOf } from './issues.js';
import { type KeyPath, valueAt } from './manifest.js';

export type Validated<T> = { value: T; mistakes?: undefined } | { mistakes: Mistake[] };

/**
 * Validates a value read from YAML. Only the schema knows whether `1.10` is a number or a name,
 * so whatever it rejects is offered again the other way.
 */
export async function validate<T>(
  schema: StandardSchemaV1<unknown, T>,
  value: unknown,
  typed: unknown,
): Promise<Validated<T>> {
  const first = await schema['~standard'].validate(value);
  if (!first.issues) return { value: first.value };

  const retyped = structuredClone(value);
  for (const path of first.issues.map(pathOf)) {
    const other = otherReading(valueAt(value, path), valueAt(typed, path));
    const parent = valueAt(retyped, path.slice(0, -1)) as Record<string, unknown>;
    if (path.length > 0 && other !== undefined) parent[path[path.length - 1]] = other;
  }
  const second = await schema['~standard'].validate(retyped);
  if (!second.issues) return { value: second.value };

  const stillWrong = second.issues.map(pathOf);
  const remaining = first.issues.filter((issue) => stillWrong.some((path) => startsWith(path, pathOf(issue))));
  return { mistakes: describeIssues(remaining.length > 0 ? remaining : second.issues, schema) };
}

function otherReading(value: unknown, typed: unknown): unknown {
  if (typeof value !== 'string') return typed;
  if (/^(true|yes|on|false|no|off)$/i.test(value)) return /^(true|yes|on)$/i.test(value);
  return /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
}

function startsWith(path: KeyPath, start: KeyPath): boolean {
  return start.every((key, depth) => path[depth] === key);
}
