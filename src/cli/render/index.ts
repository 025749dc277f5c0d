import type { KnownKind } from '../../kinds/index.js';
import type { Resource } from '../../kinds/kind.js';

export type RenderedKind = Exclude<KnownKind, { render: 'none' }>;

type FlagsOf<Name> = Extract<RenderedKind, { name: Name }>['render']['flags'];

/** The values of the flags in a kind's description, and a way to warn. */
export type RenderOptions<Name extends RenderedKind['name']> = {
  [Flag in keyof FlagsOf<Name>]?: FlagsOf<Name>[Flag] extends { range: unknown } ? number : string;
} & { warn(message: string): void };

/** Gives a file, whole or in pieces. */
export type Renderer<Name extends RenderedKind['name']> = (
  resource: Resource,
  options: RenderOptions<Name>,
) => Promise<Uint8Array | Iterable<Uint8Array>>;

/** Each loads its code only when it runs. */
export const RENDERERS: { [Name in RenderedKind['name']]: Renderer<Name> } = {
  atlas: async (resource, options) => (await import('./atlas.js')).renderAtlas(resource, options),
  font: async ({ bytes }, options) => (await import('./font.js')).renderFont(bytes, options),
  map: async (resource, options) => (await import('./map.js')).renderMap(resource, options),
  song: async ({ bytes }, options) => (await import('./song.js')).renderSong(bytes, options),
  sound: async ({ bytes }, options) => (await import('./sound.js')).renderSound(bytes, options),
};
