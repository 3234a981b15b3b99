import { wordsOf } from "./pixel-arrays.js";
import { ARRAY_OF, type PixelArray, type PixelType, type Plane } from "./pixel-source.js";

/** Along one axis, pixel `i` of the result covers the source from `start + i * step` to `start + (i + 1) * step`. */
export interface Grid {
  start: number;
  step: number;
  count: number;
}

const clamp = (index: number, length: number): number => Math.max(0, Math.min(length - 1, index));

/** Where a cell's centre falls between two pixels, the earlier is taken, so halving keeps the even ones. */
function nearestIndices({ start, step, count }: Grid, length: number): Int32Array {
  return new Int32Array(count).map((_, index) =>
    clamp(Math.ceil(start + (index + 0.5) * step - 1 - 1e-9), length),
  );
}

/** Picks the pixel under each cell's centre, bit for bit. */
export function resampleNearest(source: Plane, dtype: PixelType, across: Grid, down: Grid): PixelArray {
  const result = new ARRAY_OF[dtype](across.count * down.count);
  const input = wordsOf(source.data, result.BYTES_PER_ELEMENT);
  const output = wordsOf(result, result.BYTES_PER_ELEMENT);
  const columns = nearestIndices(across, source.width);
  let written = 0;
  for (const row of nearestIndices(down, source.height))
    for (let x = 0, start = row * source.width; x < columns.length; x++)
      output[written++] = input[start + (columns[x] as number)] as number;
  return result;
}

/** For each cell, `size` pixels and the share of each that it covers. A cell past the edge takes the last pixel. */
function tapsOf({ start, step, count }: Grid, length: number) {
  const size = Math.ceil(step) + (Number.isInteger(start) && Number.isInteger(step) ? 0 : 1);
  const indices = new Int32Array(count * size);
  const weights = new Float64Array(count * size);
  for (let cell = 0; cell < count; cell++) {
    const from = Math.max(0, Math.min(length - 1e-3, start + cell * step));
    const to = Math.max(from + 1e-3, Math.min(length, start + (cell + 1) * step));
    for (let tap = 0, pixel = Math.floor(from); tap < size; tap++, pixel++) {
      const share = Math.min(to, pixel + 1) - Math.max(from, pixel);
      indices[cell * size + tap] = clamp(pixel, length);
      weights[cell * size + tap] = share > 1e-6 ? share : 0;
    }
  }
  return { size, indices, weights };
}

type Taps = ReturnType<typeof tapsOf>;

function addRow(
  row: Float64Array,
  share: number,
  { size, indices, weights }: Taps,
  sums: Float64Array,
  totals: Float64Array,
) {
  for (let cell = 0, tap = 0; cell < sums.length; cell++) {
    let sum = 0;
    let total = 0;
    for (const end = tap + size; tap < end; tap++) {
      const value = row[indices[tap] as number] as number;
      const weight = weights[tap] as number;
      if (weight === 0 || Number.isNaN(value)) continue;
      sum += value * weight;
      total += weight;
    }
    sums[cell] = (sums[cell] as number) + sum * share;
    totals[cell] = (totals[cell] as number) + total * share;
  }
}

/** Halves round to even: rounding them up would brighten each level a little more. */
function roundToEven(values: Float64Array): void {
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number;
    const rounded = Math.floor(value + 0.5);
    values[index] = rounded - (Number(rounded - value === 0.5) & rounded);
  }
}

/** The largest numbers that still fit the 64-bit types, whose own limits round up. */
const LARGEST = { int64: 2 ** 63 - 1024, uint64: 2 ** 64 - 2048 };

/** Fills `row` with a row of the source. */
type RowReader = (y: number, row: Float64Array) => Float64Array;
/** Fills `means` with a row of the result. */
type RowMaker = (y: number, means: Float64Array) => void;

function weighedRows({ width, height }: Plane, read: RowReader, across: Grid, down: Grid): RowMaker {
  const [columns, rows] = [tapsOf(across, width), tapsOf(down, height)];
  const [row, totals] = [new Float64Array(width), new Float64Array(across.count)];
  return (y, means) => {
    means.fill(0);
    totals.fill(0);
    for (let tap = y * rows.size; tap < (y + 1) * rows.size; tap++) {
      const share = rows.weights[tap] as number;
      if (share > 0) addRow(read(rows.indices[tap] as number, row), share, columns, means, totals);
    }
    for (let x = 0; x < means.length; x++) means[x] = (means[x] as number) / (totals[x] as number);
  };
}

/** Halves two rows into one, and says whether it met no NaN. */
function halveRows(upper: Float64Array, lower: Float64Array, means: Float64Array): boolean {
  let all = 0;
  for (let x = 0, last = upper.length - 1; x < means.length; x++) {
    const left = 2 * x;
    const right = Math.min(last, left + 1);
    const sum =
      (upper[left] as number) + (upper[right] as number) + (lower[left] as number) + (lower[right] as number);
    means[x] = sum / 4;
    all += sum;
  }
  return !Number.isNaN(all);
}

/** Plain halving is most of the work on an image without a pyramid, and needs weights only where it has NaN. */
function halvedRows({ width, height }: Plane, read: RowReader, weighed: RowMaker): RowMaker {
  const [upper, lower] = [new Float64Array(width), new Float64Array(width)];
  return (y, means) => {
    if (!halveRows(read(2 * y, upper), read(Math.min(height - 1, 2 * y + 1), lower), means))
      weighed(y, means);
  };
}

/** Halves integers of up to 16 bits, as cameras give them, without doubles. The sides must be even. */
function halveIntegers(data: Uint16Array, width: number, result: Uint16Array): void {
  for (let upper = 0, to = 0; to < result.length; upper += width) {
    for (const end = upper + width; upper < end; upper += 2) {
      const lower = upper + width;
      const sum =
        (data[upper] as number) +
        (data[upper + 1] as number) +
        (data[lower] as number) +
        (data[lower + 1] as number);
      // Halves round to even here too.
      result[to++] = (sum + 1 + ((sum >> 2) & 1)) >> 2;
    }
  }
}

/**
 * The mean of what each cell covers, leaving out NaN; a cell of nothing but NaN is NaN.
 * Rows pass through doubles, so that one compiled loop serves every pixel type.
 */
export function resampleMean(source: Plane, dtype: PixelType, across: Grid, down: Grid): PixelArray {
  // A stored level whose size was rounded down only lacks a last row and column.
  if ([across, down].every(({ start, step }) => step === 1 && Number.isInteger(start)))
    return resampleNearest(source, dtype, across, down);
  const { data, width, height } = source;
  const largest = dtype === "int64" || dtype === "uint64" ? LARGEST[dtype] : undefined;
  const read: RowReader = (y, row) => {
    if (largest) for (let x = 0; x < width; x++) row[x] = Number(data[y * width + x]);
    else row.set(data.subarray(y * width, (y + 1) * width) as Float64Array);
    return row;
  };
  const halves = ({ start, step, count }: Grid, length: number): boolean =>
    start === 0 && step === 2 && count === Math.ceil(length / 2);
  const isHalved = halves(across, width) && halves(down, height);
  const result = new ARRAY_OF[dtype](across.count * down.count);
  if (isHalved && result.BYTES_PER_ELEMENT <= 2 && width % 2 === 0 && height % 2 === 0) {
    halveIntegers(data as Uint16Array, width, result as Uint16Array);
    return result;
  }
  const weighed = weighedRows(source, read, across, down);
  const makeRow = isHalved ? halvedRows(source, read, weighed) : weighed;

  const means = new Float64Array(across.count);
  for (let y = 0; y < down.count; y++) {
    makeRow(y, means);
    if (!dtype.startsWith("float")) roundToEven(means);
    if (largest)
      for (const [x, mean] of means.entries()) result[y * means.length + x] = BigInt(Math.min(mean, largest));
    else (result as Float64Array).set(means, y * means.length);
  }
  return result;
}
