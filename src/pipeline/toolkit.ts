import type { AssetPlugin, CombinePlugin, CompressorPlugin } from './plugin.js';

/** Each is loaded when it first runs. */
export interface Builtins {
  assets: Record<string, () => Promise<AssetPlugin>>;
  /** Apart from the others, because a build plans for them before it loads them. */
  combiners: Record<string, () => Promise<CombinePlugin>>;
  /** `auto` tries them in this order, and the first of equals wins. */
  compressors: Record<string, () => Promise<CompressorPlugin>>;
  /** The compressors that `compress: auto` tries: one for each format. */
  auto: string[];
}

/** What the package's entry point hands to the pipeline. */
export interface Toolkit {
  /** Changes whenever rezkit's code or the version of one of its libraries does. It is part of every cache key. */
  version: string;
  builtins: Builtins;
  /** A module that calls `serveJobs`. */
  worker: URL;
}
