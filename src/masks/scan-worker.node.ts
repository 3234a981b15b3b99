import { serveThread } from "../common/thread-pool.node.js";
import type { PixelArray } from "../images/pixel-source.js";
import { type BlockScan, scanBlock } from "./block-scan.js";
import type { Block } from "./blocks.js";

serveThread<[Block, PixelArray], BlockScan>(async ([block, pixels]) => {
  const scan = scanBlock(block, pixels);
  return [scan, [scan.numbers.buffer]];
});
