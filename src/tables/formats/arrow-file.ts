import { CompressionType, compressionRegistry, tableFromIPC } from "apache-arrow";
import { decompressZstd } from "hyparquet-compressors";
import lz4 from "lz4js";
import { hasMagic } from "../../common/bytes.js";
import type { LoadedTable } from "./loaded-table.js";
import { decoding, type Source, wholeOf } from "./source.js";
import { tableOfArrow } from "./typed-columns.js";

// Feather files are compressed by default. Codecs that the user has registered stay.
for (const [type, decode] of [
  [CompressionType.LZ4_FRAME, (bytes: Uint8Array) => lz4.decompress(bytes)],
  [CompressionType.ZSTD, (bytes: Uint8Array) => decompressZstd(bytes).slice()],
] as const) {
  if (!compressionRegistry.get(type)) compressionRegistry.set(type, { decode });
}

/** Reads Arrow IPC, as a file or a stream, and so Feather 2. */
export function readArrowFile(source: Source): Promise<LoadedTable> {
  return decoding(source.path, "Arrow", async () => {
    const bytes = await wholeOf(source, "Arrow");
    // Arrow's reader would give the batches before the cut, or fail obscurely.
    const [isFile, end] = [hasMagic(bytes, "ARROW1"), bytes.subarray(-8)];
    if (isFile && !hasMagic(end.subarray(2), "ARROW1")) throw new Error("its end is missing");
    const table = await tableOfArrow(source.path, tableFromIPC(bytes));
    if (!isFile && !hasMagic(end, "\xff\xff\xff\xff\0\0\0\0"))
      table.warnings.push("The Arrow stream has no end mark, so its last rows may be missing.");
    return table;
  });
}
