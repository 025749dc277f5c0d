import { readFileSync } from 'node:fs';
import { MP3FrameHeader } from '../../../src/runtime/sound/mp3/index.js';
import { createRandom } from '../../support/random.js';

/** Decodes all of `input`, in pieces whose sizes the two functions give, and checks the contract at every call. */
export function drain(decoder, input, inputSize = () => input.length, outputSize = () => 1 << 16) {
  const pieces = [];
  const before = decoder.totalInputSize;
  for (let at = 0; ; ) {
    const given = input.subarray(at, at + inputSize());
    // One byte in, so that the output is not aligned.
    const output = new Uint8Array(1 + outputSize()).subarray(1);
    const status = decoder.process(output, given);
    const usedUp = decoder.processedInputSize === given.length;
    const full = decoder.processedOutputSize === output.length;
    const kept = { ok: usedUp && full, 'data-starvation': usedUp && !full, 'buffer-too-small': full }[status] ?? true;
    at += decoder.processedInputSize;
    if (!kept || before + at !== decoder.totalInputSize)
      throw new Error(`"${status}" breaks the contract at byte ${at}`);
    pieces.push(output.subarray(0, decoder.processedOutputSize));
    if (status === 'data-corruption' || (at === input.length && status !== 'buffer-too-small')) {
      return { bytes: new Uint8Array(Buffer.concat(pieces)), corrupt: status === 'data-corruption' };
    }
  }
}

export const decodeInt16 = (decoder, input) => new Int16Array(drain(decoder, Uint8Array.from(input)).bytes.buffer);

/** Valid Layer I frames of random content, as no encoder of that layer is to be had. */
export function layer1Frames(count, fields = {}, random = createRandom()) {
  const frames = Array.from({ length: count }, () => {
    const header = new MP3FrameHeader({
      layer: 1,
      bitrateIndex: 14,
      modeExtension: random(4),
      padding: !random(2),
      ...fields,
    });
    const bound = header.channelMode === 'joint-stereo' ? 4 * header.modeExtension + 4 : 32;
    const bands = Array.from({ length: 32 }, (_, band) =>
      Array.from({ length: band < bound ? header.channelCount : 1 }, () => (random(4) ? 0 : 1 + random(14))),
    );
    let bits = '';
    const put = (value, width) => {
      bits += value.toString(2).padStart(width, '0');
    };
    for (const allocation of bands.flat()) put(allocation, 4);
    const factors = bands.flatMap((band) => (band.length < header.channelCount ? [band[0], band[0]] : band));
    for (const _ of factors.filter(Boolean)) put(12 + random(30), 6);
    for (let granule = 0; granule < 12; granule++) {
      for (const allocation of bands.flat().filter(Boolean)) put(random(2 ** (allocation + 1) - 1), allocation + 1);
    }
    const frame = new Uint8Array(header.frameSize);
    frame.set(header.encode());
    const body = bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
    if (4 + body.length > frame.length) return layer1Frames(1, fields, random);
    frame.set(body, 4);
    return frame;
  });
  return Buffer.concat(frames);
}

export const fixture = (name) => new Uint8Array(readFileSync(new URL(`fixtures/${name}`, import.meta.url)));
