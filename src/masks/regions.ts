import { InputError } from "../common/errors.js";
import type { PixelArray } from "../images/pixel-source.js";
import { runEnd } from "./runs.js";

/** Each takes 20 bytes while regions are found, and 12 afterwards. */
const MAX_RUNS = 2 ** 26;

/** The runs of equal pixels in each row. Those of row `r` are from `rows[r]` up to `rows[r + 1]`. */
export interface Regions {
  rows: Uint32Array;
  starts: Uint32Array;
  ends: Uint32Array;
  /** From 1, in the order in which each region's first pixel comes. */
  labels: Uint32Array;
  count: number;
  byteLength: number;
}

function grown(array: Uint32Array): Uint32Array {
  const larger = new Uint32Array(2 * array.length);
  larger.set(array);
  return larger;
}

/** Finds the regions of equal pixels that touch, also at a corner, in rows that are given in their order. */
export class RegionFinder {
  readonly #rows: Uint32Array;
  #starts: Uint32Array = new Uint32Array(1024);
  #ends: Uint32Array = new Uint32Array(1024);
  /** An earlier run of the same region, or the run itself if it is the first. */
  #parents: Uint32Array = new Uint32Array(1024);
  /** Stands for each run's value, of whatever type that is. */
  #classes: Uint32Array = new Uint32Array(1024);
  readonly #classOf = new Map<number | bigint, number>();
  #runs = 0;
  #row = 0;

  constructor(
    private readonly size: { x: number; y: number; z: number },
    private readonly background = 0,
  ) {
    this.#rows = new Uint32Array(size.y * size.z + 1);
  }

  /** The values that were met, other than the background and NaN. */
  get values(): (number | bigint)[] {
    return [...this.#classOf.keys()];
  }

  /** Takes the next whole rows. */
  add(pixels: PixelArray): void {
    const { x: width, y: height } = this.size;
    for (let first = 0; first < pixels.length; first += width) {
      for (let start = first, end = 0; start < first + width; start = end) {
        end = runEnd(pixels, start, first + width);
        const value = pixels[start] as number | bigint;
        if (Number(value) !== this.background && !Number.isNaN(value))
          this.#addRun(start - first, end - first, value);
      }
      const row = this.#row++;
      this.#rows[row + 1] = this.#runs;
      const y = row % height;
      if (y > 0) this.#join(row, row - 1);
      for (let by = -1; by <= 1 && row >= height; by++)
        if (y + by >= 0 && y + by < height) this.#join(row, row - height + by);
    }
  }

  finish(): Regions {
    const labels = this.#parents.slice(0, this.#runs);
    let count = 0;
    for (let run = 0; run < labels.length; run++)
      labels[run] = labels[run] === run ? ++count : (labels[labels[run] as number] as number);
    const [starts, ends] = [this.#starts.slice(0, this.#runs), this.#ends.slice(0, this.#runs)];
    return {
      rows: this.#rows,
      starts,
      ends,
      labels,
      count,
      byteLength: 3 * labels.byteLength + this.#rows.byteLength,
    };
  }

  #addRun(start: number, end: number, value: number | bigint): void {
    const run = this.#runs++;
    if (run === MAX_RUNS)
      throw new InputError(
        `its regions have more than ${MAX_RUNS.toLocaleString("en-US")} runs of pixels, too many to find components in. Save it as labels, with a value for each object.`,
      );
    if (run === this.#starts.length) {
      [this.#starts, this.#ends] = [grown(this.#starts), grown(this.#ends)];
      [this.#parents, this.#classes] = [grown(this.#parents), grown(this.#classes)];
    }
    if (!this.#classOf.has(value)) this.#classOf.set(value, this.#classOf.size);
    this.#starts[run] = start;
    this.#ends[run] = end;
    this.#parents[run] = run;
    this.#classes[run] = this.#classOf.get(value) as number;
  }

  #first(run: number): number {
    const parents = this.#parents;
    let at = run;
    while (parents[at] !== at) at = parents[at] = parents[parents[at] as number] as number;
    return at;
  }

  #join(row: number, earlier: number): void {
    const [starts, ends, rows] = [this.#starts, this.#ends, this.#rows];
    const last = rows[earlier + 1] as number;
    let from = rows[earlier] as number;
    for (let run = rows[row] as number; run < this.#runs; run++) {
      while (from < last && (ends[from] as number) < (starts[run] as number)) from++;
      for (let other = from; other < last && (starts[other] as number) <= (ends[run] as number); other++) {
        if (this.#classes[other] !== this.#classes[run]) continue;
        const [a, b] = [this.#first(run), this.#first(other)];
        this.#parents[Math.max(a, b)] = Math.min(a, b);
      }
    }
  }
}
