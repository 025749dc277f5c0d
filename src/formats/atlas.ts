// TexturePacker's JSON hash, which describes one page. Where PixiJS and Phaser spell a fact differently, it has both.

/** How long a frame that has no `duration` is shown for. */
export const DEFAULT_FRAME_MS = 100;

export interface AtlasSize {
  w: number;
  h: number;
}

export interface AtlasPoint {
  x: number;
  y: number;
}

export interface AtlasRect extends AtlasPoint, AtlasSize {}

export interface Borders {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface AtlasFrame {
  /** Its place on the page. `w` and `h` are those of the upright frame, even if it is `rotated`. */
  frame: AtlasRect;
  /** It lies on the page turned a quarter clockwise. */
  rotated: boolean;
  trimmed: boolean;
  /** Where the stored pixels belong in the untrimmed frame. */
  spriteSourceSize: AtlasRect;
  sourceSize: AtlasSize;
  /** In milliseconds. */
  duration?: number;
  /** In fractions of `sourceSize`. */
  pivot?: AtlasPoint;
  /** PixiJS's name for `pivot`. */
  anchor?: AtlasPoint;
  /** For PixiJS: a nine-slice's borders, in pixels divided by `meta.scale`. */
  borders?: Borders;
  /** For Phaser: a nine-slice's middle. */
  scale9Borders?: AtlasRect;
}

export interface AtlasJson {
  frames: Record<string, AtlasFrame>;
  /** The keys of each animation's frames, which may lie on any page. */
  animations?: Record<string, string[]>;
  meta: {
    app?: string;
    /** The page, by its path from this file's folder. */
    image: string;
    format?: string;
    size?: AtlasSize;
    scale?: string | number;
    premultipliedAlpha?: boolean;
    /** The JSON of each further page, by its path from this file's folder. */
    related_multi_packs?: string[] | null;
  };
}

/** The rectangle that a frame covers on its page. */
export function footprintOf({ frame, rotated }: AtlasFrame): AtlasRect {
  return rotated ? { ...frame, w: frame.h, h: frame.w } : frame;
}
