import { CORRUPT, UnitDecoder } from './decompress-audio.js';

type UnitSizes = readonly [input: number, output: number];

/** The shape of WAV's ADPCM: blocks of one size, each a header unit that sets the state, then units of codes. */
export abstract class BlockDecoder extends UnitDecoder {
  readonly sampleType = 'int16';
  readonly #header: UnitSizes;
  readonly #codes: UnitSizes;
  readonly #unitsInBlock: number;
  #unitsLeft = 0;

  constructor(blockSize: number, header: UnitSizes, codes: UnitSizes) {
    super(Math.max(header[0], codes[0]), Math.max(header[1], codes[1]));
    this.#header = header;
    this.#codes = codes;
    this.#unitsInBlock = (blockSize - header[0]) / codes[0];
    this.#expect(0);
  }

  /** Returns whether the header is valid. */
  protected abstract decodeHeader(output: DataView, to: number, input: DataView, from: number): boolean;
  protected abstract decodeCodes(output: DataView, to: number, input: DataView, from: number, count: number): void;

  override reset(): void {
    super.reset();
    this.#expect(0);
  }

  protected decodeUnits(output: DataView, to: number, input: DataView, from: number, count: number): number {
    if (this.#unitsLeft === 0) {
      this.#expect(this.#unitsInBlock);
      return this.decodeHeader(output, to, input, from) ? 1 : CORRUPT;
    }
    const units = Math.min(count, this.#unitsLeft);
    this.decodeCodes(output, to, input, from, units);
    this.#expect(this.#unitsLeft - units);
    return units;
  }

  #expect(codeUnits: number): void {
    this.#unitsLeft = codeUnits;
    [this.unitInput, this.unitOutput] = codeUnits > 0 ? this.#codes : this.#header;
  }
}
