import { RezError } from '../../formats/error.js';
import type { CompressorPlugin, Effort } from '../plugin.js';

/** Runs a compressor. A user's stream in one of our formats is unpacked again, so that a faulty one never ships. */
export async function pack(
  compressor: CompressorPlugin,
  data: Uint8Array,
  effort: Effort,
  isUsers: boolean,
): Promise<Uint8Array | undefined> {
  if (!isUsers) return compressor.compress(data, { effort });

  const packed = await compressor.compress(data.slice(), { effort });
  if (packed === undefined) return undefined;
  if (!(packed instanceof Uint8Array) || packed.length === 0) {
    throw new RezError('invalid-argument', 'compress must return a Uint8Array with something in it, or nothing');
  }
  const { DecompressDeflate, DecompressILBMRLE, DecompressLZSS } = await import('../../runtime/decompress/index.js');
  const decoders = [new DecompressLZSS(), new DecompressILBMRLE(), new DecompressDeflate()];
  const decoder = decoders.find(({ signature }) => signature === compressor.signature);
  if (decoder) {
    const unpacked = new Uint8Array(data.length);
    const whole = decoder.process(unpacked, packed) === 'ok' && decoder.processedOutputSize === data.length;
    if (!whole || Buffer.compare(unpacked, data) !== 0) {
      throw new RezError('corrupt', `its output does not unpack to its input as a "${compressor.signature}" stream`);
    }
  }
  return new Uint8Array(packed);
}
