import { quickselect } from "d3-array";

/** So many values, 32 MiB of them, are held at once. */
export const MOST_KEPT = 2 ** 22;
const BINS = 2 ** 16;

/** Reorders `values`. */
export function medianOf(values: Float64Array): number {
  const upper = values.length >> 1;
  quickselect(values as unknown as number[], upper);
  const above = values[upper] as number;
  return values.length % 2 ? above : (values.subarray(0, upper).reduce((a, b) => Math.max(a, b)) + above) / 2;
}

const double = new Float64Array(1);
const quarters = new Uint16Array(double.buffer);

/** Sixteen bits of a double, from the most significant on, changed so that they sort as the doubles do. */
function digitOf(value: number, place: number): number {
  double[0] = value + 0;
  const digit = quarters[3 - place] as number;
  return value < 0 ? digit ^ 0xffff : place === 0 ? digit | 0x8000 : digit;
}

interface Spread {
  count: number;
  min: number;
  max: number;
  /** Whether all values are whole numbers. */
  whole: boolean;
}

/**
 * The exact median of more values than fit in memory. Each pass counts those still in question into 65,536 bins
 * and keeps the bin that holds the middle. That takes one pass for 16-bit pixels, and at most four for any.
 */
export async function medianInPasses(
  pass: () => AsyncIterable<Float64Array>,
  spread: Spread,
): Promise<number> {
  let { min: low, max: high } = spread;
  let [lowerRank, upperRank] = [Math.floor((spread.count - 1) / 2), Math.floor(spread.count / 2)];
  while (low < high) {
    const direct = spread.whole && high - low < BINS;
    const place = [0, 1, 2].find((each) => digitOf(low, each) !== digitOf(high, each)) ?? 3;
    const counts = new Float64Array(BINS);
    const [least, most] = [new Float64Array(BINS).fill(Infinity), new Float64Array(BINS).fill(-Infinity)];
    for await (const values of pass()) {
      for (let at = 0; at < values.length; at++) {
        const value = values[at] as number;
        if (value < low || value > high) continue;
        const bin = direct ? value - low : digitOf(value, place);
        (counts[bin] as number)++;
        if (value < (least[bin] as number)) least[bin] = value;
        if (value > (most[bin] as number)) most[bin] = value;
      }
    }
    let bin = 0;
    for (; lowerRank >= (counts[bin] as number); bin++) {
      lowerRank -= counts[bin] as number;
      upperRank -= counts[bin] as number;
    }
    [low, high] = [least[bin] as number, most[bin] as number];
    if (upperRank >= (counts[bin] as number))
      return (high + (least.find((value) => value > high && value < Infinity) ?? Infinity)) / 2;
  }
  return low;
}
