import { registry } from "zarrita";
import { checksum } from "../../common/crc.js";
import { MAX_CHUNK_BYTES } from "../chunks.js";
import { decodeBlosc } from "../codecs/blosc.js";
import { inflate } from "../codecs/deflate.js";
import { decodeLz4 } from "../codecs/lz.js";
import { viewOf } from "../pixel-arrays.js";

const crc32c = checksum("crc32c");

function withoutChecksum(bytes: Uint8Array): Uint8Array {
  const content = bytes.subarray(0, -4);
  if (bytes.length < 4 || crc32c(content) !== viewOf(bytes).getInt32(content.length, true))
    throw new Error("its checksum does not match");
  return content;
}

/** Replaces codecs of zarrita's, whose own code is then never loaded. `size` is that of a decoded chunk. */
function decodeWith(names: string[], decode: (bytes: Uint8Array, size: number) => unknown, more = {}): void {
  const fromConfig = (_: unknown, { shape, dataType }: { shape: number[]; dataType: string }) => {
    const elements = shape.reduce((all, length) => all * length, 1);
    const bits = Number(/\d+$/.exec(dataType)?.[0] ?? 8);
    return {
      kind: "bytes_to_bytes",
      decode: (bytes: Uint8Array) => decode(bytes, (elements * bits) / 8),
      ...more,
    };
  };
  for (const name of names) if (registry.has(name)) registry.set(name, async () => ({ fromConfig }) as never);
}

// zarrita skips checksums and does not notice all damage, which would show as wrong pixels.
decodeWith(["crc32c"], withoutChecksum, { computeEncodedSize: (size: number) => size + 4 });
decodeWith(["blosc", "numcodecs.blosc"], (bytes) => decodeBlosc(bytes, MAX_CHUNK_BYTES));
decodeWith(["lz4", "numcodecs.lz4"], (bytes) =>
  decodeLz4(bytes.subarray(4), Math.min(viewOf(bytes).getUint32(0, true), MAX_CHUNK_BYTES)),
);
decodeWith(["gzip", "zlib", "numcodecs.gzip", "numcodecs.zlib"], (bytes, size) =>
  inflate(bytes, size, MAX_CHUNK_BYTES),
);

export { open, registry } from "zarrita";
