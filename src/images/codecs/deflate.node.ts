// Importing this makes the readers inflate with Node's zlib, which is several times faster than its web streams.
import { promisify } from "node:util";
import { unzip, unzipSync } from "node:zlib";
import { bytesOf } from "../pixel-arrays.js";
import { setInflate } from "./deflate.js";

/** Below this, handing the work to another thread costs more than it saves. */
const THREADED_BYTES = 64 * 1024;
const unzipThreaded = promisify(unzip);

setInflate(async (bytes, expected, limit) => {
  // With room to spare, zlib fills one buffer in one call, and nothing is copied.
  const options = { chunkSize: expected + 64, maxOutputLength: limit };
  return bytesOf(expected < THREADED_BYTES ? unzipSync(bytes, options) : await unzipThreaded(bytes, options));
});
