import { registry } from "zarrita";
import { MAX_CHUNK_BYTES } from "../chunks.js";
import { decodeBlosc } from "../codecs/blosc.js";
import { inflate } from "../codecs/deflate.js";
import { decodeLz4 } from "../codecs/lz.js";
import { viewOf } from "../pixel-arrays.js";

const CRC32C_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++)
    remainder = remainder & 1 ? (remainder >>> 1) ^ 0x82f63b78 : remainder >>> 1;
  return remainder;
});

function checkCrc32c(bytes: Uint8Array): void {
  let crc = -1;
  for (let index = 0; index < bytes.length - 4; index++)
    crc = (CRC32C_TABLE[(crc ^ (bytes[index] as number)) & 255] as number) ^ (crc >>> 8);
  if (bytes.length < 4 || ~crc !== viewOf(bytes).getInt32(bytes.length - 4, true))
    throw new Error("its checksum does not match");
}

type Decode = (bytes: Uint8Array, original: (bytes: Uint8Array) => unknown, size: number) => unknown;

/** Replaces how one of zarrita's codecs decodes, and keeps the rest of it. */
function decodeWith(names: string[], decode: Decode): void {
  for (const name of names) {
    const load = registry.get(name);
    if (!load) continue;
    registry.set(name, async () => {
      const Codec = await load();
      return {
        ...Codec,
        fromConfig(config, chunk) {
          const codec = Codec.fromConfig(config, chunk);
          const original = codec.decode.bind(codec);
          const elements = chunk.shape.reduce((all: number, length: number) => all * length, 1);
          const bits = Number(/\d+$/.exec(chunk.dataType)?.[0] ?? 8);
          return Object.assign(codec, {
            decode: (bytes: Uint8Array) => decode(bytes, original, (elements * bits) / 8),
          });
        },
      };
    });
  }
}

// zarrita skips checksums and does not notice all damage, which would show as wrong pixels.
decodeWith(["crc32c"], (bytes, original) => {
  checkCrc32c(bytes);
  return original(bytes);
});
decodeWith(["blosc", "numcodecs.blosc"], (bytes) => decodeBlosc(bytes, MAX_CHUNK_BYTES));
decodeWith(["lz4", "numcodecs.lz4"], (bytes) =>
  decodeLz4(bytes.subarray(4), Math.min(viewOf(bytes).getUint32(0, true), MAX_CHUNK_BYTES)),
);
decodeWith(["gzip", "zlib", "numcodecs.gzip", "numcodecs.zlib"], (bytes, _original, size) =>
  inflate(bytes, size, MAX_CHUNK_BYTES),
);

export { open, registry } from "zarrita";
