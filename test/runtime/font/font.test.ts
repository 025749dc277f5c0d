import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Font3Bit, Font4Bit } from '../../../src/runtime/font/index.js';
import { MemoryManagerHandle } from '../../../src/runtime/memory/index.js';
import { RezFile } from '../../../src/runtime/rez/rez-file.js';
import { build3, build4, canvas, drawText, png, toLetters } from '../../plugins/font/support.js';
import { makeArchive } from '../../support/archive.js';

const SOURCE = png(['RG.B.RR.', '.BRGGB..', '...M.M.M']);
const OPTIONS = { markers: { height: 2 }, chars: 'A1- ', transparent: 'black' };
const shown = (font) => toLetters(font.target.data, font.target.width);
const PALETTE = [0, 0, 0, 9, 9, 9, 0, 0, 200, 250, 10, 10, 0, 240, 0];

describe.each([
  [
    'Font4Bit',
    Font4Bit,
    (await build4(SOURCE, OPTIONS)).data,
    (await build4(png(['Y.']), { cell: [2, 1], chars: 'A' })).data,
  ],
  [
    'Font3Bit',
    Font3Bit,
    (await build3(SOURCE, OPTIONS)).data,
    (await build3(png(['Y.']), { cell: [2, 1], chars: 'A' })).data,
  ],
])('%s', (_, Font, bytes, otherBytes) => {
  const A = ['RG.', '.BR'];

  test('measures strings, characters and numbers, skipping what it lacks', () => {
    const font = new Font(bytes);
    expect([font.height, font.firstChar, font.count]).toEqual([2, 32, 34]);
    expect([font.getPixelWidth('A?1\ud800😀'), font.getPixelWidthString(''), font.getPixelWidthNumber(-11)]).toEqual([
      5, 0, 6,
    ]);
    expect([font.getPixelWidthChar('A'), font.getPixelWidthChar(0x31), font.getPixelWidthChar(-5)]).toEqual([3, 2, 0]);
    expect([0, 3, 4, 5, 99].map((width) => font.charsForPixelWidth('A1A\nA', width))).toEqual([0, 1, 1, 2, 3]);
    expect([font.getPixelWidth('A\r\nAA\n'), font.getPixelHeight('A\r\nAA\n')]).toEqual([6, 6]);
  });

  test('moves the pen, and returns after a line break to where the text began', () => {
    const font = new Font(bytes, canvas(8, 4));
    font.setXY(1, 0);
    font.drawString('A\r\n1');
    font.drawNumber(1);
    font.drawChar('-');
    expect(shown(font)).toEqual(['.RG.....', '..BR....', '.B.B.RR.', '.GGGGB..']);
    expect([font.x, font.y]).toEqual([7, 2]);
  });

  test('centres each line', () => {
    const font = new Font(bytes, canvas(6, 4));
    font.drawStringCenterX(3, 0, 'AA\n1');
    expect(shown(font)).toEqual(['RG.RG.', '.BR.BR', '..B...', '..GG..']);
  });

  test('clips on all four sides, at every depth and stride', () => {
    const text = 'A1-\nAA';
    const whole = drawText(new Font(bytes), text);
    const place = fc.integer({ min: -9, max: 9 });
    const clips = fc.record({ left: place, top: place, right: place, bottom: place });
    const types = fc.constantFrom(Uint8Array, Uint16Array, Uint32Array);
    const property = fc.property(place, place, fc.option(clips, { nil: undefined }), types, (x, y, clip, Type) => {
      const all = new Type(80);
      const font = new Font(bytes, {
        data: all.subarray(16),
        width: 5,
        height: 3,
        stride: 8,
        depth: 8 * Type.BYTES_PER_ELEMENT,
      });
      font.clip = clip;
      font.drawStringAtXY(x, y, text);
      const { left = 0, top = 0, right = 5, bottom = 3 } = clip ?? {};
      const within = (value, min, max) => value >= min && value < max;
      for (const [at, pixel] of all.entries()) {
        const [column, row] = [at % 8, (at >> 3) - 2];
        const open =
          within(column, Math.max(0, left, x), Math.min(5, right, x + whole.width)) &&
          within(row, Math.max(0, top, y), Math.min(3, bottom, y + whole.height));
        expect(pixel !== 0).toBe(open && whole.data[4 * ((row - y) * whole.width + column - x) + 3] > 0);
      }
    });
    fc.assert(property, { numRuns: 300 });
  });

  test('draws at fractional, huge and senseless places without harm', () => {
    const font = new Font(bytes, canvas(3, 2));
    for (const far of [Number.NaN, Infinity, 2 ** 32, -(2 ** 32)]) {
      font.drawStringAtXY(far, 0, '11');
      font.drawStringAtXY(0, far, '11');
    }
    font.drawStringAtXY(0.75, 0.5, 'A');
    expect(shown(font)).toEqual(A);
  });

  test.each([
    [{ data: new Uint16Array(6) }, [0xf800, 0x07e0, 0, 0, 0x1f, 0xf800]],
    [{ data: new Uint16Array(6), depth: 15 }, [0x7c00, 0x03e0, 0, 0, 0x1f, 0x7c00]],
    [{ data: new Uint8Array(6), palette: PALETTE }, [3, 4, 0, 0, 2, 3]],
    [{ data: new Uint8Array(6) }, [1, 2, 0, 0, 3, 1]],
  ])('has the colours of target %#', (target, pixels) => {
    const font = new Font(bytes, canvas(1, 1));
    font.draw('A');
    font.target = { width: 3, height: 2, ...target };
    font.drawStringAtXY(0, 0, 'A');
    expect([...target.data]).toEqual(pixels);
  });

  test('sets colours, and matches them to a palette', () => {
    const font = new Font(bytes);
    font.setColor(1, 0xffff00);
    font.setColor(2, [0, 255, 255]);
    drawText(font, 'A');
    expect(shown(font)).toEqual(['YC.', '.BY']);

    const data = new Uint8Array(3);
    const row = () => {
      font.drawStringAtXY(0, 0, 'A');
      return [...data];
    };
    font.target = { data, width: 3, height: 1 };
    font.setToPalette(PALETTE);
    font.setColor(2, 77);
    expect(row()).toEqual([3, 77, 0]);
    font.setColorRGBListToPalette([9, 9, 9, 0, 0, 255, 0, 0, 0], PALETTE);
    font.useZero();
    expect(row()).toEqual([2, 0, 1]);
    expect(() => font.setColor(16, 0)).toThrow('0 to 15');
  });

  test('saves and restores the pen, the colours and the mask', () => {
    const font = new Font(bytes, canvas(3, 2));
    const state = font.saveState();
    font.useZero();
    font.setColor(1, 0xffffff);
    font.draw('A');
    expect(shown(font)).toEqual(['#GK', 'KB#']);
    font.restoreState(state);
    font.target = canvas(3, 2);
    font.draw('A');
    expect(shown(font)).toEqual(A);
  });

  test('wraps between words, after hyphens, and within a word that is too wide', () => {
    const font = new Font(bytes, canvas(4, 4));
    expect(font.wrap('A A   AAAAA\n\n 1-1A -1', 7)).toEqual(['A A', 'AA', 'AA', 'A', '', ' 1-', '1A', '-1']);
    expect(font.wrap('A😀A', 0)).toEqual(['A', '😀', 'A']);
    font.drawWrapped('A 1', 4);
    expect(shown(font)).toEqual(['RG..', '.BR.', 'B...', 'GG..']);
  });

  test('wraps any text to the width and loses only spaces', () => {
    const font = new Font(bytes);
    const texts = fc.string({ unit: fc.constantFrom(...'A1-  \n?😀') });
    const property = fc.property(texts, fc.integer({ min: 3, max: 20 }), (text, width) => {
      const lines = font.wrap(text, width);
      expect(font.getPixelWidth(lines.join('\n'))).toBeLessThanOrEqual(width);
      expect(lines.join('').replaceAll(' ', '')).toBe(text.replace(/[ \n]/g, ''));
    });
    fc.assert(property, { numRuns: 500 });
  });

  test('draws from a handle wherever it has moved', () => {
    const memory = new MemoryManagerHandle({ size: 4096, overflow: false });
    const below = memory.allocHandle(1024);
    const handle = memory.allocHandle(bytes.length);
    handle.bytes.set(bytes);
    const font = new Font(handle);
    drawText(font, 'A');
    const before = handle.bytes;
    memory.freeHandle(below);
    memory.compactHandles();
    before.fill(0xff);
    drawText(font, 'A');
    expect(shown(font)).toEqual(A);
    memory.purge(handle);
    expect(() => font.draw('A')).toThrow('purged');
  });

  describe('from an archive', () => {
    const open = () =>
      RezFile.open(makeArchive([{ name: 'font', data: bytes }, { data: otherBytes }, { data: 'no font at all' }]));
    const held = (rez) => {
      rez.purgeCache();
      return [1, 2, 3].filter((id) => rez.isCached(id));
    };

    test('holds its resource until shut down', async () => {
      const rez = await open();
      const font = await Font.open(rez, 'font', canvas(3, 2));
      expect(held(rez)).toEqual([1]);
      font.draw('A');
      expect(shown(font)).toEqual(A);
      font.shutdown();
      font.shutdown();
      expect(held(rez)).toEqual([]);
      expect(() => font.draw('A')).toThrow('shut down');
    });

    test('installs another font, and restores the first with its state', async () => {
      const rez = await open();
      const font = Font.openSync(rez, 1);
      const state = font.saveState();
      font.installToPalette(rez, 2);
      drawText(font, 'A');
      expect([shown(font), held(rez)]).toEqual([['Y.'], [2]]);
      font.restoreState(state);
      drawText(font, 'A');
      expect([shown(font), held(rez)]).toEqual([A, [1]]);
    });

    test('holds nothing that is no font', async () => {
      const rez = await open();
      await expect(Font.open(rez, 3)).rejects.toMatchObject({ name: 'RezError' });
      const font = Font.openSync(rez, 1);
      expect(() => font.installToPalette(rez, 3)).toThrow();
      expect([held(rez), font.getPixelWidth('A')]).toEqual([[1], 3]);
    });
  });

  test('refuses a target that it cannot draw on', () => {
    expect(() => new Font(bytes).draw('A')).toThrow('Set its `target`');
    expect(() => new Font(bytes, { data: new Uint16Array(5), width: 3, height: 2 })).toThrow('too small');
    expect(() => new Font(bytes, { ...canvas(3, 2), stride: 2 })).toThrow('stride');
    expect(() => new Font(bytes, { ...canvas(3, 2), depth: 24 })).toThrow('depth of 24');
  });
});

test('ideographs wrap anywhere but before closing punctuation', async () => {
  const { font } = await build4(png(['#.'.repeat(5)]), { cell: [2, 1], chars: '你好。「」' });
  expect(font.wrap('你好你。你「好」', 6)).toEqual(['你好', '你。你', '「好」']);
});

test("one glyph's background does not cover another's ink", async () => {
  const { font, show } = await build4(png(['..RG..']), { cell: [3, 1], chars: 'AB', spacing: -1 });
  font.useZero();
  expect(show('AA')).toEqual(['KKRKR']);
});

test('each class names the other', async () => {
  const [three, four] = [await build3(SOURCE, OPTIONS), await build4(SOURCE, OPTIONS)];
  expect(() => new Font4Bit(three.data)).toThrow('Font3Bit');
  expect(() => new Font3Bit(four.data)).toThrow('Font4Bit');
});

test('says what it was given in place of a font', async () => {
  expect(() => new Font4Bit(SOURCE)).toThrow('"use: font4"');
  expect(() => new Font4Bit(new Uint8Array(768))).toThrow('"use: font4"');
  expect(() => new Font4Bit(new ArrayBuffer(99))).toThrow('Uint8Array or a handle');
});
