import type { RezEntry } from '../../formats/archive.js';
import { h } from './dom.js';

/** Each colour carries dark lettering, and shows on both a light and a dark page. */
export const KIND_COLORS = {
  picture: '#7f9bff',
  font: '#f2a93b',
  song: '#ee82b4',
  sound: '#b392f5',
  palette: '#c3cc4e',
  text: '#41c4a6',
  data: '#9aa5bd',
} as const;

export type Kind = keyof typeof KIND_COLORS;

const BY_TYPE = new Map<string | undefined, Kind>([
  ['font3', 'font'],
  ['font4', 'font'],
  ['palette', 'palette'],
  ['song', 'song'],
  ['sound', 'sound'],
]);

const BY_EXTENSION: [Kind, RegExp][] = [
  ['picture', /\.(png|jpe?g|gif|webp|avif|bmp|svg|tga|pcx|lbm|iff|ico)$/i],
  ['font', /\.(fnt|font|ttf|otf|woff2?|bdf)$/i],
  ['song', /\.(mod|s3m|xm|it|midi?)$/i],
  ['sound', /\.(wav|aif[fc]?|mp[23]|ogg|opus|flac|m4a)$/i],
  ['palette', /\.pal:?$/i],
  ['text', /\.(txt|md|json|ya?ml|xml|html?|css|[cm]?[jt]s|lua|csv|ini|cfg|toml|glsl|po|scm)$/i],
];

/** A guess from the directory alone, for colouring. Previews go by the contents. */
export function kindOf({ type, name = '' }: RezEntry): Kind {
  return BY_TYPE.get(type) ?? BY_EXTENSION.find(([, pattern]) => pattern.test(name))?.[0] ?? 'data';
}

export function swatch(kind: Kind): HTMLElement {
  const element = h('span', { className: 'swatch' });
  element.style.background = KIND_COLORS[kind];
  return element;
}
