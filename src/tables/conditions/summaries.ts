import { fsum } from "d3-array";

interface Summary {
  /** The most that its second argument can be, if it has one. */
  scale?: number;
  /** Of at least one value, and no NaN. It may reorder them. `share` is from 0 to 1. */
  of(values: Float64Array, share: number): number;
}

/** Exact, so that it does not depend on the order of the rows. Only a plain sum keeps an infinity. */
function total(values: Float64Array): number {
  const exact = fsum(values);
  return Number.isNaN(exact) ? values.reduce((sum, value) => sum + value) : exact;
}

const least = (values: Float64Array): number => values.reduce((a, b) => Math.min(a, b));
const most = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b));

/** Rounding must not put the mean of equal values beside them. */
const mean = (values: Float64Array): number =>
  Math.min(most(values), Math.max(least(values), total(values) / values.length));

function variance(values: Float64Array, lost: number): number {
  const centre = mean(values);
  return total(values.map((value) => (value - centre) ** 2)) / (values.length - lost);
}

/** As NumPy does it, from the nearer of the two values. */
export function interpolated(below: number, above: number, part: number): number {
  if (below === above) return below;
  return part < 0.5 ? below + (above - below) * part : above - (above - below) * (1 - part);
}

function quantile(values: Float64Array, share: number): number {
  const place = (values.sort().length - 1) * share;
  const [below, above] = [values[Math.floor(place)], values[Math.ceil(place)]] as [number, number];
  return interpolated(below, above, place % 1);
}

/** Functions that give one number for the whole table. */
export const SUMMARIES: ReadonlyMap<string, Summary> = new Map(
  Object.entries<Summary>({
    mean: { of: mean },
    median: { of: (values) => quantile(values, 0.5) },
    min: { of: least },
    max: { of: most },
    sum: { of: total },
    var: { of: (values) => variance(values, 1) },
    var_pop: { of: (values) => variance(values, 0) },
    std: { of: (values) => Math.sqrt(variance(values, 1)) },
    std_pop: { of: (values) => Math.sqrt(variance(values, 0)) },
    quantile: { scale: 1, of: quantile },
    percentile: { scale: 100, of: quantile },
    quantile_nearest: {
      scale: 1,
      of: (values, share) => values.sort()[Math.round((values.length - 1) * share)] as number,
    },
  }),
);

/** Missing values are left out. The least and the most of integers stay exact, since they may be ids. */
export function summarise(
  name: string,
  values: Float64Array | BigInt64Array,
  share: number,
): number | bigint {
  if (values instanceof BigInt64Array && values.length > 0 && (name === "min" || name === "max"))
    return values.reduce((a, b) => (a < b === (name === "min") ? a : b));
  const present = new Float64Array(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    const value = Number(values[row]);
    if (!Number.isNaN(value)) present[count++] = value;
  }
  if (count === 0) return name === "sum" ? 0 : Number.NaN;
  return (SUMMARIES.get(name) as Summary).of(present.subarray(0, count), share);
}
