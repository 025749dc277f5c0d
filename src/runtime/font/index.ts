export type { FontColor, FontPalette } from './color-table.js';
export type { Font, FontState } from './font.js';
export type { TextBounds } from './font-metrics.js';
export { Font3Bit } from './font3-bit.js';
export { Font4Bit } from './font4-bit.js';
export type { FontClip, FontTarget } from './surface.js';
