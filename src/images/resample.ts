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
function roundEven(value: number): number {
  const rounded = Math.floor(value + 0.5);
  return rounded - value === 0.5 ? rounded - (rounded & 1) : rounded;
}

/** The largest numbers that still fit the 64-bit types, whose own limits round up. */
const LARGEST = { int64: 2 ** 63 - 1024, uint64: 2 ** 64 - 2048 };

/**
 * The mean of what each cell covers, leaving out NaN; a cell of nothing but NaN is NaN.
 * Rows pass through doubles, so that one compiled loop serves every pixel type.
 */
export function resampleMean(
  { data, width, height }: Plane,
  dtype: PixelType,
  across: Grid,
  down: Grid,
): PixelArray {
  const result = new ARRAY_OF[dtype](across.count * down.count);
  const largest = dtype === "int64" || dtype === "uint64" ? LARGEST[dtype] : undefined;
  const whole = !dtype.startsWith("float");
  const [columns, rows] = [tapsOf(across, width), tapsOf(down, height)];
  const row = new Float64Array(width);
  const [sums, totals] = [new Float64Array(across.count), new Float64Array(across.count)];
  for (let y = 0; y < down.count; y++) {
    sums.fill(0);
    totals.fill(0);
    for (let tap = y * rows.size; tap < (y + 1) * rows.size; tap++) {
      const share = rows.weights[tap] as number;
      const start = (rows.indices[tap] as number) * width;
      if (share === 0) continue;
      if (largest) for (let x = 0; x < width; x++) row[x] = Number(data[start + x]);
      else row.set(data.subarray(start, start + width) as Float64Array);
      addRow(row, share, columns, sums, totals);
    }
    for (let x = 0; x < sums.length; x++) {
      const mean = (sums[x] as number) / (totals[x] as number);
      sums[x] = whole ? roundEven(mean) : mean;
    }
    if (largest)
      for (const [x, mean] of sums.entries()) result[y * sums.length + x] = BigInt(Math.min(mean, largest));
    else (result as Float64Array).set(sums, y * sums.length);
  }
  return result;
}
