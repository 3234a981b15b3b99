import type { PixelArray } from "../../images/pixel-source.js";
import { withRoom } from "./room.js";
import { RUN } from "./runs.js";

export const STATISTICS = ["mean", "min", "max", "sum", "std"] as const;
type Statistics = Record<(typeof STATISTICS)[number], Float64Array>;

// Sums are of differences from the object's first pixel, SHIFT. Sums of the values themselves would lose the
// variance of a signal that is small beside its offset.
const COUNT = 0;
const SHIFT = 1;
const SUM = 2;
const SQUARES = 3;
const MIN = 4;
const MAX = 5;
const STRIDE = 6;

/** Pixels become doubles a window at a time: one kind of array for the inner loop, small enough to stay in cache. */
const doubles = new Float64Array(2 ** 13);

function fillWindow(pixels: PixelArray, from: number): void {
  const part = pixels.subarray(from, from + doubles.length);
  if (typeof part[0] === "number") {
    doubles.set(part as Float64Array);
    return;
  }
  const words = new Int32Array(part.buffer, part.byteOffset, 2 * part.length);
  const signed = part[Symbol.toStringTag] === "BigInt64Array";
  for (let at = 0; at < part.length; at++) {
    const high = words[2 * at + 1] as number;
    doubles[at] = (signed ? high : high >>> 0) * 2 ** 32 + ((words[2 * at] as number) >>> 0);
  }
}

/** Adds what lies of the runs in the window at `from`. Gives the first run that goes on beyond it. */
function addWindow(numbers: Float64Array, runs: Int32Array, firstRun: number, from: number): number {
  const values = doubles;
  for (let run = firstRun; run < runs.length; run += RUN) {
    const start = Math.max(0, (runs[run + 1] as number) - from);
    if (start >= values.length) return run;
    const runEnd = (runs[run + 2] as number) - from;
    const end = Math.min(runEnd, values.length);
    const at = (runs[run] as number) * STRIDE;
    if (numbers[at + COUNT] === 0) {
      const first = values[start] as number;
      numbers[at + SHIFT] = Number.isFinite(first) ? first : 0;
      numbers[at + MIN] = first;
      numbers[at + MAX] = first;
    }
    const shift = numbers[at + SHIFT] as number;
    let min = numbers[at + MIN] as number;
    let max = numbers[at + MAX] as number;
    let sum = 0;
    let squares = 0;
    for (let pixel = start; pixel < end; pixel++) {
      const value = values[pixel] as number;
      if (value < min) min = value;
      if (value > max) max = value;
      const difference = value - shift;
      sum += difference;
      squares += difference * difference;
    }
    (numbers[at + COUNT] as number) += end - start;
    (numbers[at + SUM] as number) += sum;
    (numbers[at + SQUARES] as number) += squares;
    numbers[at + MIN] = min;
    numbers[at + MAX] = max;
    if (end < runEnd) return run;
  }
  return runs.length;
}

/** What one channel holds under each object, by object index. */
export class Intensities {
  #numbers: Float64Array = new Float64Array();

  /** `indices` is one more than the highest object index so far. */
  add(runs: Int32Array, pixels: PixelArray, indices: number): void {
    this.#numbers = withRoom(this.#numbers, indices * STRIDE);
    for (let run = 0, from = 0; run < runs.length; from += doubles.length) {
      from = Math.max(from, runs[run + 1] as number);
      fillWindow(pixels, from);
      run = addWindow(this.#numbers, runs, run, from);
    }
  }

  /** The statistics of these objects. Each value that was added counts as `weight` pixels in the sum. */
  statistics(objects: Uint32Array, weight: number): Statistics {
    const blank = () => new Float64Array(objects.length).fill(Number.NaN);
    const [mean, min, max, sum, std] = [blank(), blank(), blank(), blank(), blank()];
    const numbers = this.#numbers;
    for (let row = 0; row < objects.length; row++) {
      const at = (objects[row] as number) * STRIDE;
      const count = numbers[at + COUNT];
      const squares = numbers[at + SQUARES] as number;
      // Only a NaN pixel makes the squares NaN. Comparisons pass over it, but in NumPy it spoils min and max too.
      if (!count || Number.isNaN(squares)) continue;
      const differences = numbers[at + SUM] as number;
      const total = (numbers[at + SHIFT] as number) * count + differences;
      mean[row] = total / count;
      min[row] = numbers[at + MIN] as number;
      max[row] = numbers[at + MAX] as number;
      sum[row] = total * weight;
      std[row] = Math.sqrt(Math.max(0, squares - differences * (differences / count)) / count);
    }
    return { mean, min, max, sum, std };
  }
}
