import { KINDS, type KnownKind, recognise } from '../../../kinds/index.js';
import type { Resource } from '../../../kinds/kind.js';
import { previewAtlas } from './atlas.js';
import { previewFont } from './font.js';
import { previewHex } from './hex.js';
import { previewMap } from './map.js';
import { previewPalette } from './palette.js';
import { previewPicture } from './picture.js';
import type { Preview } from './preview.js';
import { previewSong } from './song.js';
import { previewSound } from './sound.js';
import { previewText } from './text.js';

const PREVIEWS: Record<KnownKind['name'], Preview> = {
  atlas: previewAtlas,
  data: previewHex,
  font: previewFont,
  map: previewMap,
  palette: previewPalette,
  picture: previewPicture,
  song: previewSong,
  sound: previewSound,
  text: previewText,
};

/** The ways to show a resource, by name, with the best first. */
export async function previewsOf({ bytes, entry }: Resource): Promise<Record<string, Preview>> {
  const previews: Record<string, Preview> = {};
  for await (const { name, view } of recognise(KINDS, bytes, entry)) previews[view] = PREVIEWS[name];
  return previews;
}
