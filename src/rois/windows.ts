import type { PixelSource } from "../images/pixel-source.js";
import { type Block, blocksOf } from "../masks/blocks.js";
import type { Bounds } from "./outline.js";
import type { Cover } from "./spans.js";

/** The parts of one plane's blocks that lie in a box of whole pixels. */
function* blocksIn(source: PixelSource, z: number, box: Bounds): Generator<Block> {
  for (const block of blocksOf(source, [z])) {
    if (block.y >= box.bottom) return;
    const [x, y] = [Math.max(block.x, box.left), Math.max(block.y, box.top)];
    const width = Math.min(block.x + block.width, box.right) - x;
    const height = Math.min(block.y + block.height, box.bottom) - y;
    if (width > 0 && height > 0) yield { z, x, y, width, height };
  }
}

export interface CoveredBlock {
  block: Block;
  /** In pixels of the plane. */
  spans: [y: number, from: number, to: number][];
}

/** The pixels of a cover that lie on a plane, a block at a time, so that a region of any size fits in memory. */
export function* coveredBlocks(source: PixelSource, z: number, cover: Cover): Generator<CoveredBlock> {
  let band: { y: number; rows: number[][] } | undefined;
  for (const block of blocksIn(source, z, cover.box)) {
    if (band?.y !== block.y)
      band = { y: block.y, rows: Array.from({ length: block.height }, (_, row) => cover.row(block.y + row)) };
    const spans: CoveredBlock["spans"] = [];
    for (const [row, ends] of band.rows.entries()) {
      for (let at = 0; at < ends.length; at += 2) {
        const from = Math.max(block.x, ends[at] as number);
        const to = Math.min(block.x + block.width, ends[at + 1] as number);
        if (to > from) spans.push([block.y + row, from, to]);
      }
    }
    if (spans.length > 0) yield { block, spans };
  }
}
