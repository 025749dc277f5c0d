/**
 * Layers I and II, which the Layer III library is built without. A frame gives each sub-band of each channel a
 * number of quantiser levels, then scale factors, then the quantised values.
 */
import { CRC_SIZE, HEADER_SIZE, type MP3FrameHeader } from './frame-header.js';
import { SUBBANDS, Synthesis } from './synthesis.js';

/** The levels that each value of an allocation field stands for. */
const LAYER1 = [0, 3, 7, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383, 32767, 65535];
const RICH_MIDDLE = [0, 3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 65535];
const RICH_HIGH = [0, 3, 5, 7, 9, 15, 31, 65535];
const RICH_TOP = [0, 3, 5, 65535];
const LEAN_LOW = [0, 3, 5, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383, 32767];
const LEAN_HIGH = [0, 3, 5, 9, 15, 31, 63, 127];
const MPEG2_LOW = [0, 3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383];
const MPEG2_TOP = [0, 3, 5, 9];

function layer2Levels(table: number, subband: number): readonly number[] {
  if (table === 4) return subband < 4 ? MPEG2_LOW : subband < 11 ? LEAN_HIGH : MPEG2_TOP;
  if (table >= 2) return subband < 2 ? LEAN_LOW : LEAN_HIGH;
  return subband < 3 ? LAYER1 : subband < 11 ? RICH_MIDDLE : subband < 23 ? RICH_HIGH : RICH_TOP;
}

/** A frame has 12 granules: of one value a sub-band in Layer I, of three in Layer II. */
const GRANULES = 12;
/** Layer II may change the scale factor for each third of a frame. */
const PARTS = 3;
/** For each scale factor selection, a bit for each part that brings a new factor. */
const NEW_FACTOR_IN_PART = [0b111, 0b101, 0b001, 0b011];
const LAYER1_SELECTION = 2;
/** Scale factors fall from 2 by the cube root of 2. */
const FIRST_FACTORS = [2, 1.5874010519681996, 1.2599210498948732];

function bitsFor(count: number): number {
  return 32 - Math.clz32(count - 1);
}

/** Reads zeros past the end. */
class BitReader {
  readonly #bytes: Uint8Array;
  #position: number;

  constructor(bytes: Uint8Array, start: number) {
    this.#bytes = bytes;
    this.#position = 8 * start;
  }

  /** From 1 to 16 bits. */
  read(count: number): number {
    const bytes = this.#bytes;
    const at = this.#position >> 3;
    const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8);
    const value = (word << (this.#position & 7)) >>> (32 - count);
    this.#position += count;
    return value;
  }
}

/** One sub-band of one channel, in one frame. */
interface Band {
  subband: number;
  channel: number;
  levels: number;
  /** In joint stereo, the right channel's upper bands scale the left channel's values. */
  shared: boolean;
  factors: number[];
}

export class Layer12Decoder {
  readonly #synthesis = [new Synthesis(), new Synthesis()];
  /** For each of a granule's three steps and each channel, the sub-bands' values. */
  readonly #values = Array.from({ length: 6 }, () => new Float64Array(SUBBANDS));
  readonly #codes = new Int32Array(3);

  /** Writes the frame's interleaved samples. */
  decode(frame: Uint8Array, header: MP3FrameHeader, samples: Int16Array): void {
    const bits = new BitReader(frame, HEADER_SIZE + (header.crcPresent ? CRC_SIZE : 0));
    const bands = readAllocation(bits, header);
    readScaleFactors(bits, bands, header.layer);
    const channels = header.channelCount;
    const steps = header.layer === 1 ? 1 : 3;
    for (let granule = 0; granule < GRANULES; granule++) {
      this.#readGranule(bits, bands, steps, Math.floor((granule * PARTS) / GRANULES));
      for (let step = 0; step < steps; step++) {
        const at = (granule * steps + step) * SUBBANDS * channels;
        for (let channel = 0; channel < channels; channel++) {
          this.#synthesis[channel].run(this.#values[2 * step + channel], samples, at + channel, channels);
        }
      }
    }
  }

  #readGranule(bits: BitReader, bands: Band[], steps: number, part: number): void {
    const codes = this.#codes;
    for (const values of this.#values) values.fill(0);
    for (const { subband, channel, levels, shared, factors } of bands) {
      if (!shared) readCodes(bits, codes, steps, levels);
      for (let step = 0; step < steps; step++) {
        this.#values[2 * step + channel][subband] = (2 * codes[step] + 1 - levels) * factors[part];
      }
    }
  }
}

/** The bands that have values, in the order of the stream. */
function readAllocation(bits: BitReader, header: MP3FrameHeader): Band[] {
  const { layer, layer2Table, channelCount } = header;
  const limit = layer === 1 ? SUBBANDS : header.layer2SubbandLimit;
  const firstShared = header.channelMode === 'joint-stereo' ? 4 * (header.modeExtension + 1) : limit;
  const bands: Band[] = [];
  for (let subband = 0; subband < limit; subband++) {
    const choices = layer === 1 ? LAYER1 : layer2Levels(layer2Table, subband);
    for (let channel = 0, levels = 0; channel < channelCount; channel++) {
      const shared = channel > 0 && subband >= firstShared;
      if (!shared) levels = choices[bits.read(bitsFor(choices.length))];
      if (levels > 0) bands.push({ subband, channel, levels, shared, factors: [] });
    }
  }
  return bands;
}

function readScaleFactors(bits: BitReader, bands: Band[], layer: number): void {
  const selections = bands.map(() => (layer === 1 ? LAYER1_SELECTION : bits.read(2)));
  for (const [i, { levels, factors }] of bands.entries()) {
    for (let part = 0, index = 0; part < PARTS; part++) {
      if ((NEW_FACTOR_IN_PART[selections[i]] >> part) & 1) index = bits.read(6);
      factors.push(FIRST_FACTORS[index % 3] / (1 << (index / 3)) / levels);
    }
  }
}

/** Layer II packs three codes of 3, 5 or 9 levels into one number. */
function readCodes(bits: BitReader, codes: Int32Array, count: number, levels: number): void {
  if (count === 3 && levels <= 9 && levels !== 7) {
    let packed = bits.read(bitsFor(levels * levels * levels));
    for (let i = 0; i < count; i++, packed = (packed / levels) | 0) codes[i] = packed % levels;
  } else {
    for (let i = 0; i < count; i++) codes[i] = bits.read(bitsFor(levels));
  }
}
