import type { Font4Bit } from 'rezkit/runtime';
import * as THREE from 'three';

const [WIDTH, HEIGHT] = [128, 32];

/** Text in the top left corner of the camera that it is added to. */
export class Label extends THREE.Sprite {
  readonly #pixels = new Uint8Array(4 * WIDTH * HEIGHT);
  readonly #texture = new THREE.DataTexture(this.#pixels, WIDTH, HEIGHT);

  constructor() {
    super();
    this.material.map = Object.assign(this.#texture, { flipY: true, colorSpace: THREE.SRGBColorSpace });
    this.center.set(0, 1);
    this.position.set(-0.635, 0.345, -1);
    this.scale.set(WIDTH / 242, HEIGHT / 242, 1);
  }

  show(font: Font4Bit, text: string): void {
    font.target = { data: this.#pixels.fill(0), width: WIDTH, height: HEIGHT };
    font.drawStringAtXY(0, 0, text);
    this.#texture.needsUpdate = true;
  }
}
