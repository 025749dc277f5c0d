import type { ModuleInfo } from '../loader/user-plugins.js';
import type { Outcome, Task, TaskInputs } from './task.js';

export type Order = { kind: 'describe' } | { kind: 'run'; tasks: Task[] };

export type ToWorker = Order | { kind: 'answer'; id: number; value: unknown };

export type FromWorker =
  | { kind: 'done'; value: ModuleInfo[] | Outcome[] }
  | { kind: 'ask'; id: number; task: number; method: keyof TaskInputs; argument: string };

/** Bytes that are alone in their buffer, which can then be moved to another thread instead of copied. */
export function movable(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return bytes.length === bytes.buffer.byteLength ? (bytes as Uint8Array<ArrayBuffer>) : new Uint8Array(bytes);
}
