import { lazy } from "../../common/async.js";
import { threaded } from "./threads.js";

/** The decoder's memory holds the input and the output at once, and it does not notice when they do not fit. */
const MAX_HEAP_BYTES = 2 ** 31 - 2 ** 24;

/** Loads a decoder of Zstandard frames. It throws if they are damaged, fail a checksum or give over `limit` bytes. */
export const loadZstd = lazy(async () => {
  const { ZSTDDecoder } = await import("zstddec");
  const decoder = new ZSTDDecoder();
  await decoder.init();
  return (bytes: Uint8Array, limit: number): Uint8Array => {
    // The library would take a limit of 0 to mean whatever size the frames state.
    if (limit === 0) return new Uint8Array();
    if (!(limit > 0 && bytes.length + limit <= MAX_HEAP_BYTES))
      throw new Error("a piece of its Zstandard data needs over 2 GiB");
    const decoded = decoder.decode(bytes, limit);
    // An empty result is how the library reports every failure.
    if (decoded.length === 0)
      throw new Error("its Zstandard data is not valid, or holds more than it should");
    return decoded;
  };
});

export const decodeZstd = threaded("zstd", async (bytes, limit) => (await loadZstd())(bytes, limit));
