// Importing this makes the readers inflate with Node's zlib, which is several times faster than its web streams.
import { promisify } from "node:util";
import { isMainThread } from "node:worker_threads";
import { unzip, unzipSync } from "node:zlib";
import { bytesOf } from "../pixel-arrays.js";
import { setInflate } from "./deflate.js";
import { decodingThreads, threaded } from "./threads.js";

/** Below this, handing the work to one of Node's own threads costs more than it saves. */
const THREADED_BYTES = 64 * 1024;
/** They need no starting, but there are only so many. */
const NODE_THREADS = 4;
const unzipThreaded = promisify(unzip);

/** With room to spare, zlib fills one buffer in one call, and nothing is copied. */
const optionsOf = (expected: number, limit: number) => ({ chunkSize: expected + 64, maxOutputLength: limit });

export const inflateNow = threaded("deflate", (bytes, expected, limit: number) =>
  bytesOf(unzipSync(bytes, optionsOf(expected, limit))),
);

setInflate(async (bytes, expected, limit) =>
  isMainThread && expected >= THREADED_BYTES && decodingThreads <= NODE_THREADS
    ? bytesOf(await unzipThreaded(bytes, optionsOf(expected, limit)))
    : inflateNow(bytes, expected, limit),
);
