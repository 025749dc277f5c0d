import type { PartCall, Task, TaskInputs } from './task.js';

export type Order =
  { kind: 'describe' } | { kind: 'run'; tasks: Task[] } | { kind: 'part'; call: PartCall<Uint8Array> };

export type ToWorker = (Order & { id: number }) | { kind: 'answer'; id: number; value: unknown };

/** A task's call of its `TaskInputs`. `task` is its place in the order's list. */
export interface Question {
  kind: 'ask';
  id: number;
  order: number;
  task: number;
  method: keyof TaskInputs;
  argument: unknown;
}

export type FromWorker = { kind: 'done'; order: number; value: unknown } | Question;
