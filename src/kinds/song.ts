import { isSongPackage } from '../formats/song-layout.js';
import type { Kind } from './kind.js';
import { sound } from './sound.js';

export const song = {
  name: 'song',
  view: 'Song',
  color: '#ee82b4',
  types: ['song'],
  names: /\.(mod|s3m|xm|it|midi?)$/i,
  recognises: async (bytes) =>
    isSongPackage(bytes) || (await import('../runtime/song/import/any-module.js')).isModule(bytes),
  render: sound.render,
} as const satisfies Kind;
