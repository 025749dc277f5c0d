export { RezError, type RezErrorCode } from '../formats/error.js';
export * from './decompress/index.js';
export * from './font/index.js';
export * from './live/index.js';
export * from './memory/index.js';
export * from './rez/index.js';
export * from './song/index.js';
export * from './sound/index.js';
export * from './tick/index.js';
