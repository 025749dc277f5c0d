import { importModule } from '../../runtime/song/import/any-module.js';
import { type SongRenderOptions, streamSong } from './song.js';

/** Plays a tracker's own file, as another tool's archive would hold it. */
export function streamModule(bytes: Uint8Array, options: SongRenderOptions): Iterable<Uint8Array> {
  return streamSong(importModule(bytes) ?? bytes, options);
}
