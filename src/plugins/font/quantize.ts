// Cuts the colours into boxes, always the cut that lowers the error most, and lets the boxes' means settle (k-means).
import { channelsOf, nearestColor, type Rgb, rgbAt } from '../../formats/font.js';

const SETTLING_ROUNDS = 8;
/** Past this many colours, as in a photograph, similar ones are pooled first. */
const MOST_SAMPLES = 1 << 14;

/** Some pixels: how many, and the sum of each channel. */
interface Pool {
  count: number;
  sums: number[];
}

interface Sample extends Pool {
  color: Rgb;
}

interface Box {
  samples: Sample[];
  gain: number;
  halves: Sample[][];
}

/**
 * At most `limit` colours that stand well for `counts`: colours as 0xRRGGBB, each with its number of pixels.
 *
 * @example
 * quantize(new Map([[0xff0000, 90], [0xfe0000, 1], [0x0000ff, 9]]), 2); // [0x0000ff, 0xff0000]
 */
export function quantize(counts: Map<Rgb, number>, limit: number): Rgb[] {
  if (counts.size <= limit) return [...counts.keys()];
  const samples = toSamples(counts);
  const boxes = [toBox(samples)];
  while (boxes.length < limit) {
    const best = boxes.reduce((a, b) => (b.gain > a.gain ? b : a));
    if (best.halves.length === 0) break;
    boxes.splice(boxes.indexOf(best), 1, ...best.halves.map(toBox));
  }
  let colors = boxes.map((box) => meanOf(pool(box.samples)));
  for (let round = 0; round < SETTLING_ROUNDS; round++) {
    const groups = colors.map((): Sample[] => []);
    for (const sample of samples) groups[nearestColor(sample.color, colors)].push(sample);
    colors = groups.filter((group) => group.length > 0).map(representative);
  }
  return [...new Set(colors)];
}

/** A flat colour that makes up most of its group stays exact, instead of drifting towards its soft edges. */
function representative(group: Sample[]): Rgb {
  const all = pool(group);
  return group.find(({ count }) => 2 * count > all.count)?.color ?? meanOf(all);
}

function toSamples(counts: Map<Rgb, number>): Sample[] {
  for (let dropped = 0; ; dropped++) {
    const mask = ((0xff << dropped) & 0xff) * 0x010101;
    const pools = new Map<Rgb, Pool>();
    for (const [color, count] of counts) {
      const sample = { count, sums: channelsOf(color).map((channel) => channel * count) };
      pools.set(color & mask, add(pools.get(color & mask) ?? pool([]), sample));
      if (pools.size > MOST_SAMPLES) break;
    }
    if (pools.size <= MOST_SAMPLES) return Array.from(pools.values(), (some) => ({ ...some, color: meanOf(some) }));
  }
}

function add(a: Pool, b: Pool, sign = 1): Pool {
  return { count: a.count + sign * b.count, sums: a.sums.map((sum, channel) => sum + sign * b.sums[channel]) };
}

function pool(samples: Sample[]): Pool {
  return samples.reduce((all: Pool, sample) => add(all, sample), { count: 0, sums: [0, 0, 0] });
}

function meanOf({ count, sums }: Pool): Rgb {
  return rgbAt(
    sums.map((sum) => Math.round(sum / count)),
    0,
  );
}

/** A pool's squared error is a constant less this, so the best cut has the highest total. */
function score({ count, sums }: Pool): number {
  return sums.reduce((total, sum) => total + sum * sum, 0) / count;
}

function toBox(samples: Sample[]): Box {
  const all = pool(samples);
  let best = { gain: 0, sorted: samples, cut: 0 };
  for (const shift of [16, 8, 0]) {
    const sorted = samples.toSorted((a, b) => ((a.color >> shift) & 0xff) - ((b.color >> shift) & 0xff));
    let below = pool([]);
    for (let cut = 1; cut < sorted.length; cut++) {
      below = add(below, sorted[cut - 1]);
      const gain = score(below) + score(add(all, below, -1)) - score(all);
      if (gain > best.gain) best = { gain, sorted, cut };
    }
  }
  const { gain, sorted, cut } = best;
  return { samples, gain, halves: cut > 0 ? [sorted.slice(0, cut), sorted.slice(cut)] : [] };
}
