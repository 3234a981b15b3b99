import { bisectLeft } from "d3-array";
import type { Cover } from "./spans.js";

export interface Painted {
  cover: Cover;
  /** Not 0. */
  value: number;
}

/** The pixels of level 0 that a picture shows. Both lists ascend. */
interface Samples {
  columns: ArrayLike<number>;
  rows: ArrayLike<number>;
}

/** What a pixel gets that two ROIs cover. */
export type Overlap = (earlier: number, later: number, x: number, y: number) => number;

/** Paints covers into row-major `pixels`, and says whether any reached them. */
export function paint(
  pixels: Int8Array | Int16Array | Int32Array | Float32Array,
  stride: number,
  { columns, rows }: Samples,
  items: readonly Painted[],
  overlap: Overlap,
): boolean {
  let reached = false;
  const [first, last] = [columns[0] as number, columns[columns.length - 1] as number];
  for (const { cover, value } of items) {
    if (cover.box.right <= first || cover.box.left > last) continue;
    for (let row = bisectLeft(rows, cover.box.top); (rows[row] as number) < cover.box.bottom; row++) {
      const y = rows[row] as number;
      const ends = cover.row(y).map((x) => bisectLeft(columns, x));
      for (let span = 0; span < ends.length; span += 2) {
        for (let column = ends[span] as number; column < (ends[span + 1] as number); column++) {
          const at = row * stride + column;
          const earlier = pixels[at] as number;
          pixels[at] = earlier === 0 ? value : overlap(earlier, value, columns[column] as number, y);
          reached = true;
        }
      }
    }
  }
  return reached;
}
