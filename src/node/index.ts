export { fileSource } from './file-source.js';
export { looseFiles } from './loose-files.js';
