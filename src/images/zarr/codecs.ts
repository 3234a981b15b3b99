import { registry } from "zarrita";
import { MAX_CHUNK_BYTES } from "../chunks.js";
import { inflate } from "../codecs/deflate.js";
import { viewOf } from "../pixel-arrays.js";

const BLOSC_HEADER_BYTES = 16;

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

/** Blosc trusts the length in its header, and would read past the end of a truncated chunk. */
function checkBlosc(bytes: Uint8Array): void {
  if (bytes.length < BLOSC_HEADER_BYTES || viewOf(bytes).getUint32(12, true) > bytes.length)
    throw new Error("it is shorter than its header says");
  if (viewOf(bytes).getUint32(4, true) > MAX_CHUNK_BYTES) throw new Error("its header is not valid");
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

// zarrita skips checksums and does not notice every truncation, so damage would show as wrong pixels.
decodeWith(["crc32c"], (bytes, original) => {
  checkCrc32c(bytes);
  return original(bytes);
});
decodeWith(["blosc", "numcodecs.blosc"], (bytes, original) => {
  checkBlosc(bytes);
  return original(bytes);
});
decodeWith(["gzip", "zlib", "numcodecs.gzip", "numcodecs.zlib"], (bytes, _original, size) =>
  inflate(bytes, size, MAX_CHUNK_BYTES),
);

export { open, registry } from "zarrita";
