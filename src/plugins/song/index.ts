import * as v from 'valibot';
import { RezError } from '../../formats/error.js';
import { unpackSong } from '../../formats/song-decoder.js';
import { isSongPackage } from '../../formats/song-layout.js';
import { definePlugin } from '../../pipeline/plugin.js';
import { importModule } from '../../runtime/song/import/any-module.js';

/** Turns a MOD, S3M, XM or IT file, whatever it is called, into a package for the runtime's Sequencer. */
export default definePlugin({
  name: 'song',
  options: v.strictObject({
    keepUnused: v.optional(
      v.pipe(v.boolean(), v.description('Keep the patterns, instruments and samples that the song never plays.')),
      false,
    ),
  }),
  transform(source, { keepUnused }, context) {
    if (isSongPackage(source)) {
      unpackSong(new Uint8Array(source));
      return source;
    }
    const songPackage = importModule(source, { keepUnused, warn: (message) => context.warn(message) });
    if (songPackage) return songPackage;
    throw new RezError(
      'unknown-format',
      'this is no MOD, S3M, XM or IT file; unpack it if it is compressed, convert it in a tracker, or try "use: sound"',
    );
  },
});
