/** The entry point `rezkit/mp3`. It is apart from `rezkit/runtime` so that only games with MP3 load the decoder. */
export { DecompressMP3, type DecompressMP3Options } from './decompress-mp3.js';
export {
  type MP3ChannelMode,
  type MP3FrameFields,
  MP3FrameHeader,
  type MP3Layer,
  type MP3Version,
} from './frame-header.js';
export { type MP3Scan, scanMP3 } from './scan.js';
