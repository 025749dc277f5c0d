export { RezError, type RezErrorCode } from '../formats/error.js';
export * from './decompress/index.js';
export * from './memory/index.js';
export * from './rez/index.js';
export * from './sound/index.js';
