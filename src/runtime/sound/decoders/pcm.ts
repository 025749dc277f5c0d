/** Uncompressed audio. The channel count does not matter to it. */
import { UnitDecoder } from './decompress-audio.js';

/** For samples that are little-endian already. */
abstract class CopyDecoder extends UnitDecoder {
  constructor(size: number) {
    super(size, size);
  }

  protected decodeUnits(output: DataView, to: number, input: DataView, from: number, count: number): number {
    const samples = new Uint8Array(input.buffer, input.byteOffset + from, count * this.unitInput);
    new Uint8Array(output.buffer, output.byteOffset + to).set(samples);
    return count;
  }
}

/** 8-bit samples with silence at 128, as in WAV. */
export class DecompressUnsigned8BitAudio extends CopyDecoder {
  readonly signature = 'raw ';
  readonly sampleType = 'uint8';

  constructor() {
    super(1);
  }
}

/** 8-bit samples with silence at 0, as in AIFF. */
export class DecompressSigned8BitAudio extends CopyDecoder {
  readonly signature = 'NONE';
  readonly sampleType = 'int8';

  constructor() {
    super(1);
  }
}

/** Little-endian 16-bit integers. */
export class Decompress16BitLEAudio extends CopyDecoder {
  readonly signature = 'sowt';
  readonly sampleType = 'int16';

  constructor() {
    super(2);
  }
}

/** Little-endian 32-bit floats. */
export class Decompress32BitLEAudio extends CopyDecoder {
  readonly signature = '23lf';
  readonly sampleType = 'float32';

  constructor() {
    super(4);
  }
}

/** Little-endian 32-bit integers. */
export class DecompressInt32LEAudio extends CopyDecoder {
  readonly signature = '23ni';
  readonly sampleType = 'int32';

  constructor() {
    super(4);
  }
}

/** Little-endian 64-bit floats. */
export class DecompressFloat64LEAudio extends CopyDecoder {
  readonly signature = '46lf';
  readonly sampleType = 'float64';

  constructor() {
    super(8);
  }
}

/** Big-endian 16-bit integers. */
export class Decompress16BitBEAudio extends UnitDecoder {
  readonly signature = 'twos';
  readonly sampleType = 'int16';

  constructor() {
    super(2, 2);
  }

  protected decodeUnits(output: DataView, to: number, input: DataView, from: number, count: number): number {
    for (let i = 0; i < count; i++) output.setInt16(to + 2 * i, input.getInt16(from + 2 * i), true);
    return count;
  }
}

/** Big-endian 32-bit floats. */
export class Decompress32BitBEAudio extends UnitDecoder {
  readonly signature = 'fl32';
  readonly sampleType = 'float32';

  constructor() {
    super(4, 4);
  }

  protected decodeUnits(output: DataView, to: number, input: DataView, from: number, count: number): number {
    for (let i = 0; i < count; i++) output.setInt32(to + 4 * i, input.getInt32(from + 4 * i), true);
    return count;
  }
}

/** Little-endian 24-bit integers, widened to 32 bits. */
export class Decompress24BitLEAudio extends UnitDecoder {
  readonly signature = '42ni';
  readonly sampleType = 'int32';

  constructor() {
    super(3, 4);
  }

  protected decodeUnits(output: DataView, to: number, input: DataView, from: number, count: number): number {
    for (let i = 0; i < count; i++) {
      const at = from + 3 * i;
      output.setInt32(to + 4 * i, (input.getUint16(at, true) << 8) | (input.getUint8(at + 2) << 24), true);
    }
    return count;
  }
}
