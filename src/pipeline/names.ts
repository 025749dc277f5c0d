export const DEFAULT_MANIFEST = 'pipeline.yaml';
export const LOCK_FILE = 'pipeline.lock';
export const CACHE_FOLDER = '.rezkit';
