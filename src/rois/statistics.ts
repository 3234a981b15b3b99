import { breathe, type Progress } from "../common/task.js";
import type { PixelSource } from "../images/pixel-source.js";
import { MOST_KEPT, medianInPasses, medianOf } from "./median.js";
import { isOnPlane, type Shape } from "./shapes.js";
import { coverOf } from "./spans.js";
import { type CoveredBlock, coveredBlocks } from "./windows.js";

/** What a region holds in one channel. A value is `null` where it has no pixel to come from. */
export interface ChannelStatistics {
  /** The channel's position, from 0. */
  c: number;
  channel: string;
  /** In pixels, over all planes. */
  area: number;
  /** In square micrometres, where the pixel size is known. */
  physicalArea: number | null;
  mean: number | null;
  min: number | null;
  max: number | null;
  median: number | null;
  /** Of the population. */
  std: number | null;
  sum: number;
  /** The most by which a pixel exceeds all eight of its neighbours: steinbock's threshold for removing none. */
  hotPixel: number | null;
  /** The most by which a pixel differs, either way, from any one of its eight neighbours. */
  neighborDifference: number | null;
}

interface StatisticsRequest {
  /** Where one is left out, all planes that the shapes lie on are taken together. */
  z?: number | undefined;
  t?: number | undefined;
  /** Positions. All by default. */
  channels?: readonly number[] | undefined;
  signal?: AbortSignal | undefined;
  progress?: Progress | undefined;
}

/** A block with a rim of one pixel, which is NaN beyond the image. */
interface Patch {
  pixels: Float64Array;
  stride: number;
  /** The covered pixels, as ranges of `pixels`. */
  ranges: [number, number][];
}

async function readPatch(
  source: PixelSource,
  c: number,
  t: number,
  covered: CoveredBlock,
  signal?: AbortSignal,
) {
  const { block, spans } = covered;
  const [x, y] = [Math.max(0, block.x - 1), Math.max(0, block.y - 1)];
  const width = Math.min(source.size.x, block.x + block.width + 1) - x;
  const height = Math.min(source.size.y, block.y + block.height + 1) - y;
  const read = await source.read({ level: 0, c, z: block.z, t, x, y, width, height }, signal);
  const numbers = source.dtype.endsWith("int64")
    ? Float64Array.from(read as BigInt64Array, Number)
    : (read as Float64Array);
  const stride = block.width + 2;
  const at = (column: number, row: number): number => (row - block.y + 1) * stride + column - block.x + 1;
  const pixels = new Float64Array(stride * (block.height + 2)).fill(Number.NaN);
  for (let row = 0; row < height; row++)
    pixels.set(numbers.subarray(row * width, (row + 1) * width), at(x, y + row));
  return {
    pixels,
    stride,
    ranges: spans.map(([row, from, to]) => [at(from, row), at(to, row)]),
  } satisfies Patch;
}

function areaOf({ ranges }: Patch): number {
  return ranges.reduce((sum, [from, to]) => sum + to - from, 0);
}

/** The covered pixels that are not NaN. */
function valuesOf(patch: Patch): Float64Array {
  const { pixels, ranges } = patch;
  const values = new Float64Array(areaOf(patch));
  let count = 0;
  for (const [from, to] of ranges) {
    for (let at = from; at < to; at++) if (!Number.isNaN(pixels[at])) values[count++] = pixels[at] as number;
  }
  return values.subarray(0, count);
}

class Tally {
  area = 0;
  count = 0;
  total = 0;
  /** The sum of squared distances from the mean. */
  squares = 0;
  min = Infinity;
  max = -Infinity;
  hotPixel = 0;
  neighborDifference = 0;
  /** All values, until they are too many. */
  kept: Float64Array[] | undefined = [];

  add(patch: Patch): void {
    this.area += areaOf(patch);
    const values = valuesOf(patch);
    if (values.length === 0) return;
    this.#addMoments(values);
    this.#addNeighbors(patch);
    if (this.count > MOST_KEPT) this.kept = undefined;
    this.kept?.push(values);
  }

  /** Distances from each block's own mean keep the SD accurate where the mean is far larger than it. */
  #addMoments(values: Float64Array): void {
    let [sum, squares, { min, max }] = [0, 0, this];
    for (let at = 0; at < values.length; at++) {
      const value = values[at] as number;
      sum += value;
      if (value < min) min = value;
      if (value > max) max = value;
    }
    const mean = sum / values.length;
    for (let at = 0; at < values.length; at++) squares += ((values[at] as number) - mean) ** 2;
    const shift = this.count > 0 ? mean - this.total / this.count : 0;
    this.squares += squares + (shift ** 2 * this.count * values.length) / (this.count + values.length);
    this.count += values.length;
    this.total += sum;
    [this.min, this.max] = [min, max];
  }

  #addNeighbors({ pixels, stride, ranges }: Patch): void {
    const around = Int32Array.of(-stride - 1, -stride, 1 - stride, -1, 1, stride - 1, stride, stride + 1);
    let { hotPixel, neighborDifference } = this;
    for (const [from, to] of ranges) {
      for (let at = from; at < to; at++) {
        const value = pixels[at] as number;
        let low = Infinity;
        let high = -Infinity;
        for (let step = 0; step < 8; step++) {
          const neighbor = pixels[at + (around[step] as number)] as number;
          if (neighbor < low) low = neighbor;
          if (neighbor > high) high = neighbor;
        }
        if (value - high > hotPixel && low <= high) hotPixel = value - high;
        if (value - low > neighborDifference) neighborDifference = value - low;
        if (high - value > neighborDifference) neighborDifference = high - value;
      }
    }
    [this.hotPixel, this.neighborDifference] = [hotPixel, neighborDifference];
  }
}

function joined(parts: Float64Array[], length: number): Float64Array {
  const all = new Float64Array(length);
  let end = 0;
  for (const part of parts) {
    all.set(part, end);
    end += part.length;
  }
  return all;
}

/** The statistics of the pixels that `coverOf` gives, in bounded memory. A shape with `c` counts for that channel only. */
export async function regionStatistics(
  source: PixelSource,
  shapes: readonly Shape[],
  request: StatisticsRequest = {},
): Promise<ChannelStatistics[]> {
  const { signal, progress, channels = [...source.channels.keys()] } = request;
  const along = (axis: "z" | "t") =>
    request[axis] === undefined ? [...Array(source.size[axis]).keys()] : [request[axis]];

  async function* patches(c: number): AsyncGenerator<Patch> {
    for (const t of along("t")) {
      for (const z of along("z")) {
        const here = shapes.filter((shape) => isOnPlane(shape, { z, t, c }));
        for (const covered of here.length > 0 ? coveredBlocks(source, z, coverOf(here)) : []) {
          yield await readPatch(source, c, t, covered, signal);
          await breathe(signal);
        }
      }
    }
  }

  const { x: pixelWidth, y: pixelHeight } = source.calibration.pixelSize;
  const rows: ChannelStatistics[] = [];
  for (const c of channels) {
    const tally = new Tally();
    for await (const patch of patches(c)) tally.add(patch);
    const { area, count, total, min, max, kept } = tally;
    const pass = async function* () {
      for await (const patch of patches(c)) yield valuesOf(patch);
    };
    const whole = source.dtype.includes("int");
    const median = kept
      ? count && medianOf(joined(kept, count))
      : await medianInPasses(pass, { count, min, max, whole });
    const known = (value: number): number | null => (count > 0 ? value : null);
    rows.push({
      c,
      channel: source.channels[c]?.name ?? "",
      area,
      physicalArea: pixelWidth && pixelHeight ? area * pixelWidth * pixelHeight : null,
      mean: known(total / count),
      min: known(min),
      max: known(max),
      median: known(median),
      std: known(Math.sqrt(tally.squares / count)),
      sum: total,
      hotPixel: known(tally.hotPixel),
      neighborDifference: known(tally.neighborDifference),
    });
    progress?.update(rows.length, channels.length);
  }
  return rows;
}
