// The rules, which know nothing of drawing: the fox runs to and fro, and jumps for coins.

/** As much of Tiled's JSON as this game reads. */
export interface TiledMap {
  width: number;
  tilewidth: number;
  tilesets: { image: string; columns: number }[];
  layers: { name: string; image?: string; data?: number[]; objects?: { x: number; y: number }[] }[];
}

export const [WIDTH, HEIGHT] = [320, 176];
/** In pixels and seconds. */
const [SPEED, JUMP, GRAVITY, REACH] = [60, 235, 620, 12];

export class World {
  /** Its feet. */
  readonly fox = { x: 24, y: 144, facing: 1, fall: 0 };
  readonly coins: { x: number; y: number; isTaken: boolean }[];
  score = 0;
  readonly #map: TiledMap;
  readonly #onCoin: () => void;

  constructor(map: TiledMap, onCoin: () => void) {
    this.#map = map;
    this.#onCoin = onCoin;
    this.coins = map.layers.flatMap(({ objects = [] }) => objects).map(({ x, y }) => ({ x, y, isTaken: false }));
  }

  jump(): void {
    if (this.fox.fall === 0) this.fox.fall = -JUMP;
  }

  step(milliseconds: number): void {
    const { fox, coins } = this;
    const seconds = Math.min(milliseconds, 40) / 1000;
    if (fox.x < 8 || fox.x > WIDTH - 8) fox.facing = fox.x < 8 ? 1 : -1;
    fox.x += fox.facing * SPEED * seconds;
    fox.fall += GRAVITY * seconds;
    const floor = this.#floorUnder(fox.x, fox.y);
    fox.y = Math.min(floor, fox.y + fox.fall * seconds);
    if (fox.y === floor) fox.fall = 0;

    for (const coin of coins) {
      if (coin.isTaken || Math.hypot(coin.x - fox.x, coin.y - fox.y + 8) > REACH) continue;
      coin.isTaken = true;
      this.score++;
      this.#onCoin();
    }
    if (coins.every(({ isTaken }) => isTaken)) for (const coin of coins) coin.isTaken = false;
  }

  #floorUnder(x: number, y: number): number {
    const { width, tilewidth: size, layers } = this.#map;
    const ground = layers.find(({ name }) => name === 'Ground')?.data ?? [];
    let row = Math.ceil(y / size);
    while (row * size < HEIGHT && !ground[row * width + Math.floor(x / size)]) row++;
    return row * size;
  }
}

/** Each tile of a layer: where it goes, and where it is in the map's one tileset. */
export function tilesOf(map: TiledMap, data: number[]): { x: number; y: number; left: number; top: number }[] {
  const { width, tilewidth: size } = map;
  const { columns } = map.tilesets[0];
  return data.flatMap((tile, at) => {
    const [left, top] = [((tile - 1) % columns) * size, Math.floor((tile - 1) / columns) * size];
    return tile ? { x: (at % width) * size, y: Math.floor(at / width) * size, left, top } : [];
  });
}
