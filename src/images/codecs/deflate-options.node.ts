import { constants, deflateRawSync, type ZlibOptions } from "node:zlib";

const SAMPLE_BYTES = 2 ** 13;
/** How much larger a result may be, for half the time. */
const MOST_GROWTH = 1.05;

/** The quickest first: one looks for no repeats, and the other only for runs. */
const QUICK_STRATEGIES = [constants.Z_HUFFMAN_ONLY, constants.Z_RLE];

/**
 * The quickest way to deflate these pixels. Most of zlib's time goes into looking for repeats, of which a camera's
 * noise leaves next to none. Where a sample shows that, it looks for fewer. Any reader inflates each.
 */
export function deflateOptions(bytes: Uint8Array): ZlibOptions {
  const middle = Math.max(0, (bytes.length - SAMPLE_BYTES) >> 1);
  // The end shows a chunk's padding.
  const sample = Buffer.concat([
    bytes.subarray(middle, middle + SAMPLE_BYTES / 2),
    bytes.subarray(-SAMPLE_BYTES / 2),
  ]);
  const sizeWith = (strategy: number) => deflateRawSync(sample, { level: 1, strategy, memLevel: 6 }).length;
  const usual = sizeWith(constants.Z_DEFAULT_STRATEGY);
  const quick = usual > sample.length / 4 ? QUICK_STRATEGIES : [];
  const strategy =
    quick.find((each) => sizeWith(each) <= MOST_GROWTH * usual) ?? constants.Z_DEFAULT_STRATEGY;
  // With room to spare, zlib fills one buffer in one call.
  return { level: 1, memLevel: 9, strategy, chunkSize: bytes.length + 1024 };
}
