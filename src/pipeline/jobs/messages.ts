import type { ModuleInfo } from '../loader/user-plugins.js';
import type { Outcome, Task, TaskInputs } from './task.js';

export type Order = { kind: 'describe' } | { kind: 'run'; tasks: Task[] };

export type ToWorker = Order | { kind: 'answer'; id: number; value: unknown };

export type FromWorker =
  | { kind: 'done'; value: ModuleInfo[] | Outcome[] }
  | { kind: 'ask'; id: number; task: number; method: keyof TaskInputs; argument: string };
