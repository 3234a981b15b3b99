import { hasMagic } from "../../common/bytes.js";
import { FileError } from "../../common/errors.js";
import { markedEncoding } from "../../common/text.js";
import type { Files } from "../../storage/files.js";
import { readCsv } from "./csv/read.js";
import { retyped } from "./declared-types.js";
import type { LoadedTable } from "./loaded-table.js";
import { type ReadTableOptions, refuseOptions } from "./options.js";
import { type Source, unpackedSource } from "./source.js";

export const READABLE =
  "Tables are read from CSV, TSV, xlsx, Parquet, Arrow, AnnData, 10x matrices, SQLite and OMERO.tables files.";

/** What is often taken for a table file, by its first bytes. */
const UNREADABLE: [magic: string, problem: string][] = [
  ["\xd0\xcf\x11\xe0", "is an old Excel file (.xls), or a workbook with a password. Save it as xlsx or CSV."],
  ["FEA1", "is in the first Feather format. Save it again as Feather 2 or Parquet."],
  ["BZh", "is compressed with bzip2. Unpack it, or compress it with gzip."],
  ["\xfd7zXZ", "is compressed with xz. Unpack it, or compress it with gzip."],
  ["\x28\xb5\x2f\xfd", "is compressed with Zstandard. Unpack it, or compress it with gzip."],
  ["\xff\xfe\0\0", "is UTF-32 text. Save it as UTF-8."],
  ["%PDF", `is a PDF. ${READABLE}`],
];

function checkIsText(path: string, head: Uint8Array): void {
  const known = UNREADABLE.find(([magic]) => hasMagic(head, magic) && (magic !== "BZh" || head[4] === 0x31));
  if (known) throw new FileError(path, known[1]);
  const start = head.subarray(0, 512);
  const text = new TextDecoder().decode(start);
  if (/^\s*(<!doctype|<html|<\?xml|\[\s*[{[]|\{\s*")/i.test(text))
    throw new FileError(path, `holds HTML, XML or JSON. ${READABLE}`);
  if (text.startsWith("version https://git-lfs"))
    throw new FileError(path, 'is a Git LFS pointer. Fetch the file with "git lfs pull".');
  const controls = start.filter((byte) => byte < 9);
  if (!markedEncoding(head) && controls.length > 1 + start.length / 100)
    throw new FileError(path, `is not a table file. ${READABLE}`);
}

/** The formats that have types of their own. Their libraries are loaded when they are first met. */
async function readTyped(source: Source, head: Uint8Array, files: Files, options: ReadTableOptions) {
  if (hasMagic(head, "\x89HDF\r\n\x1a\n")) {
    refuseOptions(source.path, "HDF5", options, ["layer", "part"]);
    return (await import("./hdf5/read.js")).readHdf5(source, options);
  }
  // A text may start with "PAR1" too, which is the name of a protein.
  if (hasMagic(head, "PAR1") && head.subarray(4, 64).some((byte) => byte < 9)) {
    refuseOptions(source.path, "Parquet", options);
    return (await import("./parquet/read.js")).readParquet(source);
  }
  if (hasMagic(head, "ARROW1\0") || hasMagic(head, "\xff\xff\xff\xff")) {
    refuseOptions(source.path, "Arrow", options);
    return (await import("./arrow/read.js")).readArrowFile(source);
  }
  if (hasMagic(head, "SQLite format 3\0")) {
    refuseOptions(source.path, "SQLite", options, ["part"]);
    return (await import("./sqlite.js")).readSqlite(source, files, options);
  }
  if (hasMagic(head, "%%MatrixMarket")) {
    refuseOptions(source.path, "a 10x matrix", options);
    return (await import("./tenx/folder.js")).readTenxMatrix(source, files);
  }
  return undefined;
}

/** Reads one file, in whichever format its content shows. */
export async function readTableFile(
  path: string,
  files: Files,
  options: ReadTableOptions,
): Promise<LoadedTable> {
  const { source, head } = await unpackedSource(path, files);
  const typed = await readTyped(source, head, files, options);
  if (typed) return retyped(typed, path, options);
  if (hasMagic(head, "PK\x03\x04")) {
    refuseOptions(path, "xlsx", options, ["sheet", "headerRow", "dataRow"]);
    return (await import("./xlsx/read.js")).readXlsx(source, options);
  }
  checkIsText(path, head);
  refuseOptions(path, "text", options, ["delimiter", "encoding", "headerRow", "dataRow"]);
  return readCsv(source, head, options);
}
