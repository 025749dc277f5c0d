export type { HotReload, HotReloadOptions, HotReloadStatus } from './connection.js';
export { hotReload } from './hot-reload.js';
