import { workerData } from "node:worker_threads";
import { serveThread } from "../../../common/thread-pool.node.js";
import { type Plan, parseBlock } from "./block.js";
import type { Parsed } from "./blocks.js";

serveThread<Uint8Array, Parsed>(async (bytes) => {
  const block = parseBlock(bytes, workerData as Plan);
  return [{ bytes, block }, [bytes, block.numbers, block.text, block.offsets].map(({ buffer }) => buffer)];
});
