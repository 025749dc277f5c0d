export { type Comparison, compareArchives } from './compare.js';
export { Contents } from './contents.js';
export { describeComparison } from './describe.js';
export { patchChunks } from './patch-chunks.js';
