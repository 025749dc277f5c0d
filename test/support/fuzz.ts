import { createRandom, SEED } from './random.js';

/** REZKIT_FUZZ multiplies every fuzz test's runs, for a long session. */
const SCALE = Number(process.env.REZKIT_FUZZ ?? 1);
const EDGE_BYTES = [0, 1, 0x7f, 0x80, 0xff];
const HEADER_SIZE = 128;

function mutate(sample, random) {
  let bytes = Uint8Array.from(sample);
  for (let edits = 1 + random(4); edits > 0; edits--) {
    // Sizes and counts live in headers, so a third of the edits aim there.
    const at = random(random(3) ? bytes.length : Math.min(bytes.length, HEADER_SIZE));
    const kind = random(10);
    if (kind < 3) bytes[at] ^= 1 << random(8);
    else if (kind < 5) bytes[at] = random(256);
    else if (kind < 7) bytes.fill(EDGE_BYTES[random(EDGE_BYTES.length)], at, at + 1 + random(4));
    else if (kind < 8) bytes.copyWithin(random(bytes.length), at, at + random(64));
    else if (kind < 9)
      bytes = new Uint8Array(Buffer.concat([bytes.subarray(0, at), bytes.subarray(random(bytes.length))]));
    else bytes = bytes.slice(0, at);
  }
  return bytes;
}

/** Feeds `parse` damaged copies of the samples. It may return or throw a RezError; anything else fails the test. */
export async function fuzz(samples, parse, runs = 300) {
  const random = createRandom();
  for (const sample of samples) await parse(sample);
  for (let run = 0; run < runs * SCALE; run++) {
    try {
      await parse(mutate(samples[run % samples.length], random));
    } catch (cause) {
      if (cause?.name !== 'RezError') throw new Error(`Fuzz run ${run} of seed ${SEED} failed: ${cause}`, { cause });
    }
  }
}
