import { describe, expect, test } from 'vitest';
import { fuzz } from '../../support/fuzz.js';
import { build3, build4, join, littleEndian, png } from './support.js';

describe('BMFont', () => {
  const CHARS = [
    { id: -1, x: 0, y: 0, width: 1, height: 1, xoffset: 0, yoffset: 0, xadvance: 1, page: 0, chnl: 15 },
    { id: 32, x: 0, y: 0, width: 0, height: 0, xoffset: 0, yoffset: 9, xadvance: 2, page: 0, chnl: 15 },
    { id: 65, x: 0, y: 0, width: 4, height: 4, xoffset: -1, yoffset: 0, xadvance: 3, page: 0, chnl: 15 },
    { id: 106, x: 0, y: 0, width: 3, height: 2, xoffset: -1, yoffset: -1, xadvance: 1, page: 1, chnl: 15 },
  ];
  const fields = (char, quote = '') =>
    Object.entries(char)
      .map(([key, value]) => `${key}=${quote}${value}${quote}`)
      .join('   ');
  const TEXT = `info face="A common font" size=3 unicode=1 padding=1,1,1,1
common lineHeight=3 base=2 pages=2
page id=0 file="a & 0.png"
page id=1 file="C:\\art\\b.png"
chars count=4
${CHARS.map((char) => `char ${fields(char)} letter="""`).join('\n')}
kerning first=65 second=65 amount=-1
kerning first=65 second=999 amount=-1
`;
  const XML = `<?xml version="1.0"?><font><!-- <char id="x"/> --><info face="x"/>
<common lineHeight="3" base='2'/><pages><page id="0" file="a &amp; 0.png"/><page id="1"
file="b.png"/></pages><chars>${CHARS.map((char) => `<char letter="<" ${fields(char, '"')}/>`).join('')}</chars>
<kernings><kerning first="65" second="65" amount="-1"/></kernings></font>`;
  const block = (type, ...parts) => join([type], littleEndian(4, join(...parts).length), ...parts);
  const record = ({ id, page, chnl, ...rest }) =>
    join(littleEndian(4, id), littleEndian(2, ...Object.values(rest)), [page, chnl]);
  const BINARY = join(
    'BMF\x03',
    block(1, [3, 0, 0x40, 0]),
    block(2, littleEndian(2, 3, 2, 4, 4, 2), [0, 0, 0, 0, 0]),
    block(3, 'a & 0.png\0b.png\0'),
    block(4, ...CHARS.map(record)),
    block(5, littleEndian(4, 65, 65), littleEndian(2, -1)),
  );
  const files = { 'fonts/a & 0.png': png(['....', '.RR.', '.R..', '....']), 'fonts/b.png': png(['..G', 'GG.']) };
  const context = { path: 'fonts/f.fnt', files };

  test.each([build3, build4])('keeps offsets, advances and kerning, and cuts off no ink', async (build) => {
    const { show, font, warnings } = await build(TEXT, {}, context);
    expect(show('AA jA')).toEqual(['........G..', '......GG...', 'RRRR....RR.', 'R.R.....R..']);
    expect([font.getPixelWidth('AA jA'), font.height, font.baseline, font.lineHeight]).toEqual([11, 4, 3, 3]);
    expect(warnings).toEqual([]);
    expect((await build(TEXT, { kerning: false }, context)).font.getPixelWidth('AA')).toBe(6);
  });

  test('gives one font from text, XML and binary, however saved', async () => {
    const { data } = await build4(TEXT, {}, context);
    const windows = Buffer.from(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`, 'utf16le');
    for (const source of [XML, BINARY, windows]) expect((await build4(source, {}, context)).data).toEqual(data);
  });

  const onePage = (page, more = '', options = {}) =>
    build4(`common lineHeight=1\npage file=p\nchar id=65 x=0 y=0 width=3 height=1 xadvance=3 ${more}`, options, {
      files: { p: page },
    });

  test('finds shapes in grey, in alpha, and in one channel of a packed page', async () => {
    const soft = { a: [255, 255, 255, 136], b: [136, 136, 136, 136], '#': [255, 255, 255, 255], '.': [0, 0, 0, 0] };
    for (const page of [png(['K+#K']), png(['.a#.'], soft), png(['.b#.'], soft)]) {
      expect((await onePage(page)).show('A')).toEqual(['.+#']);
    }
    expect((await onePage(png(['RGBK']), 'chnl=2', { color: 'yellow' })).show('A')).toEqual(['.Y.']);
  });

  test('finds the background of an opaque page', async () => {
    expect((await onePage(png(['K#K#']))).show('A')).toEqual(['K.K']);
  });

  test('names what is wrong', async () => {
    const withFiles = (others) =>
      build4(TEXT, {}, { ...context, files: { 'fonts/a & 0.png': files['fonts/a & 0.png'], ...others } });
    await expect(withFiles({})).rejects.toThrow(/Page 1, ".*b.png", is missing/);
    await expect(withFiles({ 'fonts/b.png': 'text' })).rejects.toThrow(/b.png", cannot be used. This is not a PNG/);
    await expect(withFiles({ 'fonts/b.png': png(['G']) })).rejects.toThrow(/"j" .* lies outside/);
    await expect(build4(TEXT.replace('xadvance=3', 'xadvance=wide'), {}, context)).rejects.toThrow(/Line 8 .* "wide"/);
    for (const source of [XML, BINARY])
      await expect(build4(source.slice(0, -9), {}, context)).rejects.toThrow('cut short');
    expect((await build4(TEXT.replace('count=4', 'count=90'), {}, context)).warnings[0]).toContain('promises 90');
  });

  test('survives damage', () =>
    fuzz([Buffer.from(TEXT), Buffer.from(XML), BINARY], (bytes) => build4(bytes, {}, context)));
});

describe('BDF', () => {
  const glyph = (encoding, advance, box, ...rows) =>
    ['STARTCHAR x', `ENCODING ${encoding}`, `DWIDTH ${advance} 0`, `BBX ${box}`, 'BITMAP', ...rows, 'ENDCHAR'].join(
      '\n',
    );
  const bdf = (glyphs, { charset = ['ISO10646', 1], size = '3 75 75' } = {}) => `STARTFONT 2.1
COMMENT STARTCHAR in a comment
SIZE ${size}
FONTBOUNDINGBOX 3 3 0 -1
STARTPROPERTIES 2
CHARSET_REGISTRY "${charset[0]}"
CHARSET_ENCODING "${charset[1]}"
ENDPROPERTIES
CHARS ${glyphs.length}
${glyphs.join('\n')}
ENDFONT
`;
  const FONT = bdf([
    glyph(32, 2, '0 0 0 0'),
    glyph(-1, 9, '1 1 0 0', '80'),
    glyph(65, 4, '3 2 0 0', '40', 'A0'),
    glyph(106, 2, '2 3 -1 -1', '40', '40', '80'),
  ]);

  test('places each glyph by its box', async () => {
    const { show, font, warnings } = await build4(FONT, {});
    expect(show('jA A')).toEqual(['.#..#.....#..', '.#.#.#...#.#.', '#............']);
    expect([font.baseline, font.colors.length, font.getPixelWidth('jA A'), warnings]).toEqual([2, 2, 12, []]);
  });

  test('takes a colour, a palette and a choice of characters', async () => {
    for (const options of [{ color: 'red' }, { palette: ['red'] }, { palette: ['white', 'red'] }]) {
      expect((await build3(FONT, { ...options, chars: 'A' })).show('Aj')).toEqual(['.R..', 'R.R.', '....']);
    }
    expect((await build4(FONT, { size: 12 })).warnings).toEqual(['`size` has no effect on a BDF font.']);
  });

  test.each([
    [['KOI8', 'R'], 0xf6, 'Ж'],
    [['ISO8859', 2], 0xb3, 'ł'],
    [['JISX0208.1983', 0], 0x3021, '亜'],
    [['GB2312.1980', 0], 0x3021, '啊'],
    [['KSC5601.1987', 0], 0x3021, '가'],
    [['Big5.ETen', 0], 0xa440, '一'],
    [['Microsoft', 'CP1252'], 0x80, '€'],
  ])('translates %j to Unicode', async (charset, code, char) => {
    expect((await build4(bdf([glyph(code, 1, '1 1 0 0', '80')], { charset }), {})).font.firstChar).toBe(
      char.charCodeAt(0),
    );
  });

  test('keeps grey levels', async () => {
    const { show } = await build4(bdf([glyph(65, 3, '3 1 0 1', '08F0')], { size: '3 75 75 4' }), {});
    expect(show('A')[0]).toBe('.+#');
  });

  test.each([
    [FONT.replace('A0\n', ''), /Line 23 .* promises 2 rows/],
    [FONT.replace('A0', 'G0'), 'not "G0"'],
    [FONT.replace('3 2 0 0', '3 two'), /Line 26 .* BBX needs 4 whole numbers/],
    [FONT.slice(0, -20), 'cut short'],
    [FONT.replace('3 2 0 0', '99999 2 0 0'), 'limit'],
  ])('names what is wrong (%#)', (source, message) => expect(build4(source, {})).rejects.toThrow(message));

  test('survives damage', () => fuzz([Buffer.from(FONT)], (bytes) => build4(bytes, {})));
});

test('an unknown source is told what would do', () =>
  expect(build4('Hello', {})).rejects.toMatchObject({
    code: 'unknown-format',
    message: expect.stringContaining('BDF'),
  }));
