// Importing this makes large masks be scanned on all the cores that the process was granted.
import { grantedCores } from "../common/resources.node.js";
import { movable, ThreadPool } from "../common/thread-pool.node.js";
import type { PixelArray } from "../images/pixel-source.js";
import { type BlockScan, setScanThreads } from "./block-scan.js";
import type { Block } from "./blocks.js";

/** One thread reads and adds up for all, and cannot feed more. */
const MOST_THREADS = 8;

const count = Math.min(MOST_THREADS, grantedCores());
const pool = new ThreadPool<[Block, PixelArray], BlockScan>("src/masks/scan-worker.node.js", count);

if (count > 1) {
  setScanThreads((block, pixels) => {
    const own = movable(pixels);
    return pool.run([block, own], [own.buffer as ArrayBuffer]);
  });
}
