import * as THREE from 'three';

type Rectangle = { x: number; y: number; w: number; h: number };

/** The JSON of an atlas of one page, and that page. */
export interface Atlas {
  frames: Record<string, { frame: Rectangle; spriteSourceSize: Rectangle; sourceSize: { w: number; h: number } }>;
  animations: Record<string, string[]>;
  meta: { image: string; size: { w: number; h: number } };
  page: THREE.Texture;
}

const FRAME_MS = 100;
const PIXELS_PER_UNIT = 16;

export class AnimatedSprite extends THREE.Sprite {
  readonly #animation: string;

  constructor(animation: string) {
    super(new THREE.SpriteMaterial({ alphaTest: 0.5 }));
    this.#animation = animation;
  }

  show({ frames, animations, meta, page }: Atlas, time: number, isFlipped = false): void {
    if (this.material.map?.source !== page.source) {
      this.material.map?.dispose();
      const nearest = THREE.NearestFilter;
      // A copy shares its picture on the GPU, and has its own offset.
      this.material.map = Object.assign(page.clone(), {
        colorSpace: THREE.SRGBColorSpace,
        magFilter: nearest,
        minFilter: nearest,
      });
    }
    const keys = animations[this.#animation];
    const { frame, spriteSourceSize: trimmed, sourceSize } = frames[keys[Math.floor(time / FRAME_MS) % keys.length]];
    const { offset, repeat } = this.material.map;
    offset.set((frame.x + (isFlipped ? frame.w : 0)) / meta.size.w, 1 - (frame.y + frame.h) / meta.size.h);
    repeat.set((isFlipped ? -frame.w : frame.w) / meta.size.w, frame.h / meta.size.h);
    this.scale.set(frame.w / PIXELS_PER_UNIT, frame.h / PIXELS_PER_UNIT, 1);
    const across = (sourceSize.w / 2 - trimmed.x) / frame.w;
    this.center.set(isFlipped ? 1 - across : across, 1 - (sourceSize.h / 2 - trimmed.y) / frame.h);
  }
}
