export type { Handle } from './handle.js';
export type { LockedState, MemoryOptions, MemoryStage } from './memory-manager-handle.js';
export { MemoryManagerHandle } from './memory-manager-handle.js';
