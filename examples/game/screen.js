export const WIDTH = 320;
export const HEIGHT = 240;

/** A tiny letter's three columns, and a gap. */
const TINY_PITCH = 4;

/** A frame buffer. The fonts draw straight into its ImageData. Colours are 0xRRGGBB. */
export class Screen {
  fonts = {};
  sprites;
  image = new ImageData(WIDTH, HEIGHT);
  #context;
  #tinyLine = new ImageData(WIDTH / TINY_PITCH, 8);

  constructor(canvas) {
    this.#context = canvas.getContext('2d');
  }

  present() {
    this.#context.putImageData(this.image, 0, 0);
  }

  fill(x, y, width, height, color, opacity = 1) {
    const { data } = this.image;
    const [left, right] = [x, x + width].map((edge) => Math.max(0, Math.min(Math.round(edge), WIDTH)));
    const [top, bottom] = [y, y + height].map((edge) => Math.max(0, Math.min(Math.round(edge), HEIGHT)));
    for (let row = top; row < bottom; row++) {
      for (let at = 4 * (row * WIDTH + left); at < 4 * (row * WIDTH + right); at += 4) {
        data[at] += ((color >> 16) - data[at]) * opacity;
        data[at + 1] += (((color >> 8) & 0xff) - data[at + 1]) * opacity;
        data[at + 2] += ((color & 0xff) - data[at + 2]) * opacity;
        data[at + 3] = 0xff;
      }
    }
  }

  /** Draws the part `{ x, y, w, h }` of some ImageData. */
  copy(picture, part, x, y) {
    const [{ data }, left, top] = [this.image, Math.round(x), Math.round(y)];
    for (let row = Math.max(0, -top); row < Math.min(part.h, HEIGHT - top); row++) {
      for (let column = Math.max(0, -left); column < Math.min(part.w, WIDTH - left); column++) {
        const from = 4 * ((part.y + row) * picture.width + part.x + column);
        const to = 4 * ((top + row) * WIDTH + left + column);
        const opacity = picture.data[from + 3] / 0xff;
        for (let channel = 0; channel < 3; channel++)
          data[to + channel] += (picture.data[from + channel] - data[to + channel]) * opacity;
      }
    }
  }

  /** `align` is 0 for text that starts at `x`, 0.5 for centred text, and 1 for text that ends there. */
  text(text, x, y, align = 0.5) {
    const font = this.fonts.menu;
    font.target = this.image;
    font.drawStringAtXY(x - align * font.getPixelWidth(text), y, text);
  }

  /**
   * The tiny font's letters are one pixel wide: their three columns are a display's red, green and blue subpixels.
   * This screen is enlarged, so each subpixel gets a pixel of its own.
   */
  tinyText(text, x, y, color, align = 0.5) {
    const font = this.fonts.tiny;
    const { data, width } = this.#tinyLine;
    data.fill(0);
    font.target = this.#tinyLine;
    for (const [column, letter] of [...text].entries()) font.drawStringAtXY(column, 0, letter);
    const left = Math.round(x - align * (text.length * TINY_PITCH - 1));
    for (let at = 0; at < data.length; at++) {
      const isAlpha = at % 4 === 3;
      if (data[at] && !isAlpha) this.fill(left + (at % (4 * width)), y + Math.floor(at / (4 * width)), 1, 1, color);
    }
  }
}
