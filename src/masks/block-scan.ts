import type { PixelArray } from "../images/pixel-source.js";
import type { Block } from "./blocks.js";
import { runEnd } from "./runs.js";

// The numbers kept for each object: its area, the sums of x, y and z, and the two corners of its box in x, y and z.
// They lie side by side, so that a run touches one stretch of memory.
export const [AREA, SUM_X, SUM_Y, SUM_Z, FROM_X, TO_X, TO_Y, STRIDE] = [0, 1, 2, 3, 4, 7, 8, 10] as const;

/** The objects in one block of a mask, in the order in which they are met. */
export interface BlockScan {
  values: (number | bigint)[];
  /** `STRIDE` for each, of its pixels in this block. */
  numbers: Float64Array;
}

/** A power of two. Nearly every run is of an object that the row above had too, and is found here without a `Map`. */
const RECENT = 4096;

export function scanBlock({ x: left, y: top, z, width, height }: Block, pixels: PixelArray): BlockScan {
  const values: BlockScan["values"] = [];
  const [places, recent] = [new Map<number | bigint, number>(), new Int32Array(RECENT)];
  let n = new Float64Array(256 * STRIDE);
  for (let row = 0; row < height; row++) {
    const [first, y] = [row * width, top + row];
    for (let start = first, end = first; start < first + width; start = end) {
      end = runEnd(pixels, start, first + width);
      const value = pixels[start];
      if (!value) continue;
      const x = left + start - first;
      const length = end - start;
      const slot = Number(value) & (RECENT - 1);
      let place = recent[slot] as number;
      if (values[place] !== value) {
        place = recent[slot] = places.get(value) ?? values.length;
        if (place === values.length) {
          places.set(value, values.push(value) - 1);
          if (place * STRIDE === n.length) n = doubled(n);
          n.set([x, y, z, x, y, z + 1], place * STRIDE + FROM_X);
        }
      }
      const at = place * STRIDE;
      (n[at + AREA] as number) += length;
      (n[at + SUM_X] as number) += length * (x + (length - 1) / 2);
      (n[at + SUM_Y] as number) += length * y;
      if (x < (n[at + FROM_X] as number)) n[at + FROM_X] = x;
      if (x + length > (n[at + TO_X] as number)) n[at + TO_X] = x + length;
      n[at + TO_Y] = y + 1;
    }
  }
  const numbers = n.slice(0, values.length * STRIDE);
  for (let at = 0; at < numbers.length; at += STRIDE)
    numbers[at + SUM_Z] = (numbers[at + AREA] as number) * z;
  return { values, numbers };
}

function doubled(numbers: Float64Array): Float64Array<ArrayBuffer> {
  const larger = new Float64Array(2 * numbers.length);
  larger.set(numbers);
  return larger;
}

/** It takes the pixels' memory away from the caller. */
export let scanElsewhere: ((block: Block, pixels: PixelArray) => Promise<BlockScan>) | undefined;

/** Lets a platform scan on its other cores. */
export function setScanThreads(scan: typeof scanElsewhere): void {
  scanElsewhere = scan;
}
