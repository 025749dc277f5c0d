import type { Manifest } from '../manifest/manifest.js';
import { sharedCacheSettings } from './settings.js';
import type { SharedCache } from './shared-cache.js';

/** The manifest's shared cache, if it has one. The last build's is used again, as it remembers a server that is down. */
export async function openSharedCache(
  manifest: Manifest,
  last: SharedCache | undefined,
): Promise<SharedCache | undefined> {
  const settings = sharedCacheSettings(manifest);
  if (!settings) return undefined;
  if (last?.hasSettings(settings)) return last;
  const { SharedCache } = await import('./shared-cache.js');
  return new SharedCache(settings);
}
