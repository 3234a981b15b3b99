import { movable, serveThread } from "../../common/thread-pool.node.js";
import type { Codec, Decoding } from "./threads.js";

type Decode = (bytes: Uint8Array, size: number, ...more: never[]) => Promise<Uint8Array>;

/** No threads are set here, so each runs where it is called. */
const LOAD: Record<Codec, () => Promise<Decode>> = {
  blosc: () => import("./deflate.node.js").then(async () => (await import("./blosc.js")).decodeBlosc),
  deflate: async () => (await import("./deflate.node.js")).inflateNow,
  jpeg: async () => (await import("./jpeg.js")).decodeJpegStream,
  jpeg2000: async () => (await import("./jpeg2000.js")).decodeJpeg2000Stream,
  lzw: async () => (await import("./lzw.js")).decodeLzw,
  zstd: async () => (await import("./zstd.js")).decodeZstd,
};
const loaded: Partial<Record<Codec, Decode>> = {};

serveThread<Decoding, Uint8Array>(async ({ codec, bytes, size, more }) => {
  const decode = loaded[codec] ?? (await LOAD[codec]());
  loaded[codec] = decode;
  const own = movable(await decode(bytes, size, ...(more as never[])));
  return [own, [own.buffer]];
});
