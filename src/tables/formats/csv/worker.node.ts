import { parentPort, workerData } from "node:worker_threads";
import { type Plan, parseBlock } from "./block.js";

parentPort?.on("message", (bytes: Uint8Array) => {
  const block = parseBlock(bytes, workerData as Plan);
  const buffers = [bytes, block.numbers, block.text, block.offsets].map(
    ({ buffer }) => buffer as ArrayBuffer,
  );
  parentPort?.postMessage({ bytes, block }, buffers);
});
