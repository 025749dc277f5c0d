export type { ArchiveLayout, CodecSignatures, CodecSlot, RezEntry } from '../../formats/archive.js';
export type { ArchiveOptions } from './archive.js';
export type { RezChanges } from './layered-store.js';
export { mount } from './mount.js';
export { reload } from './reload.js';
export { type LooseFiles, type ResourceKey, RezFile, type RezFileOptions } from './rez-file.js';
export type { RezInput, RezSource } from './source.js';
export { type UrlSourceOptions, urlSource } from './url-source.js';
