import type { RezEntry } from '../../../formats/archive.js';
import { isFont, previewFont } from './font.js';
import { previewHex } from './hex.js';
import { isPalette, previewPalette } from './palette.js';
import { isPicture, previewPicture } from './picture.js';
import type { Preview } from './preview.js';
import { isSong, previewSong } from './song.js';
import { isSound, previewSound } from './sound.js';
import { isText, previewText } from './text.js';

/** Contents decide, since other tools' archives record no types. The surest tests come first. */
const PREVIEWS: [name: string, suits: (bytes: Uint8Array, entry: RezEntry) => boolean, preview: Preview][] = [
  ['Sound', isSound, previewSound],
  ['Font', isFont, previewFont],
  ['Palette', isPalette, previewPalette],
  ['Picture', isPicture, previewPicture],
  ['Song', isSong, previewSong],
  ['Text', isText, previewText],
  ['Hex', () => true, previewHex],
];

/** The ways to show a resource, by name, with the best first. */
export function previewsOf(bytes: Uint8Array, entry: RezEntry): Record<string, Preview> {
  return Object.fromEntries(
    PREVIEWS.flatMap(([name, suits, preview]) => (suits(bytes, entry) ? [[name, preview]] : [])),
  );
}
