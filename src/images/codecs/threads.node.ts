// Importing this makes the readers decode tiles on all the cores that the process was granted.
import { grantedCores } from "../../common/resources.node.js";
import { ThreadPool } from "../../common/thread-pool.node.js";
import { type Codec, type Decoding, setDecodingThreads } from "./threads.js";

/** One thread reads and copies for all, and cannot feed more. */
const MOST_THREADS = 32;
/** A smaller piece is decoded in the time that it takes to hand it over. */
const LEAST_BYTES = 4096;
/** Threads start once a codec has given this many MiB, which take about as long as starting them does. */
const WORTH_STARTING: Record<Codec, number> = {
  jpeg2000: 0.125,
  lzw: 1,
  jpeg: 8,
  deflate: 16,
  zstd: 16,
  blosc: 64,
};

const count = Math.min(MOST_THREADS, grantedCores());
const pool = new ThreadPool<Decoding, Uint8Array>("src/images/codecs/worker.node.js", count);
const decoded = new Map<Codec, number>();

setDecodingThreads(count, (decoding) => {
  const { codec, size } = decoding;
  const total = (decoded.get(codec) ?? 0) + size / 2 ** 20;
  decoded.set(codec, total);
  // Even on one core, a tile of JPEG 2000 would hold up the kernel for a good part of a second.
  if (size < LEAST_BYTES || total < WORTH_STARTING[codec] || (count === 1 && codec !== "jpeg2000")) return;
  const bytes = new Uint8Array(decoding.bytes);
  return pool.run({ ...decoding, bytes }, [bytes.buffer]);
});
