import { FileError } from "../../common/errors.js";
import type { Files } from "../../storage/files.js";
import { markedEncoding } from "./csv/encoding.js";
import { readCsv } from "./csv/read.js";
import type { LoadedTable } from "./loaded-table.js";
import { checkReadOptions, type ReadTableOptions } from "./options.js";
import { fileSource, gunzipped, NO_BYTES, startsWith } from "./source.js";

export async function readTable(
  path: string,
  files: Files,
  options: ReadTableOptions = {},
  onSize?: (bytes: number) => void,
): Promise<LoadedTable> {
  checkReadOptions(options);
  let source = await fileSource(path, files);
  onSize?.(source.size);
  let head = await source.open()(NO_BYTES);
  if (startsWith(head, "\x1f\x8b")) {
    source = gunzipped(source);
    head = await source.open()(NO_BYTES);
  }
  if (!markedEncoding(head) && head.subarray(0, 16).includes(0)) throw new FileError(path, "is not a table.");
  return readCsv(source, head, options);
}
