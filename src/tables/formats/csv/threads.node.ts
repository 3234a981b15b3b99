// Importing this makes large text tables be parsed on several cores, and off the thread that serves tiles.
import { grantedCores } from "../../../common/resources.node.js";
import { ThreadPool } from "../../../common/thread-pool.node.js";
import { type Parsed, setThreads } from "./blocks.js";

/** One thread reads for all, and cannot feed more. */
const MOST_THREADS = 6;
/** Enough that no thread waits while the next block is read. */
const BLOCKS_A_THREAD = 4;

setThreads((plan) => {
  const count = Math.min(MOST_THREADS, grantedCores());
  const pool = new ThreadPool<Uint8Array, Parsed>("src/tables/formats/csv/worker.node.js", count, plan);
  return {
    depth: BLOCKS_A_THREAD * count,
    parse: (bytes) => pool.run(bytes, [bytes.buffer as ArrayBuffer]),
    close: () => pool.close(),
  };
});
