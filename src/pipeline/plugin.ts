import type { StandardSchemaV1 } from '@standard-schema/spec';

type Awaitable<T> = T | Promise<T>;

/** A plugin's only way to the outside, so that the cache and the watcher see every dependency. */
export interface PluginContext {
  /** The name that the resource will have, unless the plugin gives another. */
  readonly name: string;
  /** The source file's path under the archive's `root`, with `/`. */
  readonly path: string;
  /** Reads a file by its path under `root`, as `src` names one. Rejects with code `not-found` if there is none. */
  read(path: string): Promise<Uint8Array>;
  /** Reads a file by its path from the source file's folder, as a font names its pages. */
  readSibling(path: string): Promise<Uint8Array>;
  /** The sorted paths under `root` that match a pattern. */
  glob(pattern: string): Promise<string[]>;
  /** Reports something that does not stop the build. The file's name is added for you. */
  warn(message: string): void;
}

export interface PluginOutput {
  /** A string is stored as UTF-8. */
  data: Uint8Array | string;
  /** Default: `context.name`. Of several outputs, at most one may leave it out. */
  name?: string;
  /** What tools and games see as the resource's type. Default: the plugin's name. */
  type?: string;
}

export type PluginResult = Uint8Array | string | PluginOutput | PluginOutput[];

/** Turns a source file into resources. It must be pure: results are cached by its inputs. */
export interface AssetPlugin<Options = unknown> {
  /** What `use` calls it. */
  name: string;
  /** Validates `with`. Any Standard Schema will do: valibot, zod, ArkType. */
  options?: StandardSchemaV1<unknown, Options>;
  transform(source: Uint8Array, options: Options, context: PluginContext): Awaitable<PluginResult>;
}

export type Effort = 'fast' | 'best';

/** Packs resources. Its output must depend on its arguments alone, not on the machine. */
export interface CompressorPlugin {
  /** What `compress` calls it. */
  name: string;
  /** The four characters that name the stream's format: `LZSS`, `RLE `, `ZLIB` or one of your own. */
  signature: string;
  /** The codec slot that a format of your own takes over. */
  slot?: 1 | 2 | 3;
  /** Returns nothing when packing would not pay; the resource is then stored as it is. */
  compress(data: Uint8Array, options: { effort: Effort }): Awaitable<Uint8Array | undefined>;
}

export type Plugin = AssetPlugin | CompressorPlugin;

/** Gives a plugin its types: `transform` receives whatever the `options` schema puts out. */
export function definePlugin<Options = Record<string, never>>(plugin: AssetPlugin<Options>): AssetPlugin<Options>;
export function definePlugin(plugin: CompressorPlugin): CompressorPlugin;
export function definePlugin(plugin: Plugin): Plugin {
  return plugin;
}
