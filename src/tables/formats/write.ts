import { RecordBatchFileWriter, Schema, Table } from "apache-arrow";
import { InputError } from "../../common/errors.js";
import { baseName } from "../../common/file-names.js";
import { checkChoice, checkOptions } from "../../common/suggest.js";
import { breathe, withProgress } from "../../common/task.js";
import type { WritableFiles } from "../../storage/files.js";
import { csvChunks } from "./csv/write.js";
import { SCHEMA_KEY, type TableSchema } from "./typed-columns.js";

const FORMATS = ["csv", "tsv", "parquet", "arrow"] as const;
const OTHER_EXTENSIONS = new Map([
  ["pq", "parquet"],
  ["feather", "arrow"],
  ["ipc", "arrow"],
]);

/** The options of a table's `export`. */
export interface ExportOptions {
  /** By default the one that the file's extension names. */
  format?: (typeof FORMATS)[number] | undefined;
}

function formatOf(path: string, { format }: ExportOptions) {
  if (format !== undefined) return checkChoice("The option format", format, FORMATS);
  const extension = /\.(\w+)(\.gz)?$/.exec(path.toLowerCase())?.[1] ?? "";
  const named = FORMATS.find((known) => known === (OTHER_EXTENSIONS.get(extension) ?? extension));
  if (named) return named;
  throw new InputError(
    `The name "${baseName(path)}" says no format. End it with .csv, .tsv, .parquet or .arrow.`,
  );
}

/** Piece by piece, so that a file can be larger than any one buffer. */
async function* arrowChunks(table: Table, kept: Map<string, string>): AsyncGenerator<Uint8Array> {
  const described = new Table(new Schema(table.schema.fields, kept), table.batches);
  for await (const chunk of RecordBatchFileWriter.writeAll(described)) {
    yield chunk;
    await breathe();
  }
}

async function* gzipped(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { Gzip } = await import("fflate");
  const packed: Uint8Array[] = [];
  const gzip = new Gzip({ level: 3, mtime: 0 }, (piece) => packed.push(piece));
  for await (const chunk of chunks) {
    gzip.push(chunk);
    yield* packed.splice(0);
  }
  gzip.push(new Uint8Array(), true);
  yield* packed;
}

/** Writes the whole file or nothing. Parquet and Arrow also keep `schema`, which reading them restores. */
export async function writeTable(
  table: Table,
  path: string,
  files: WritableFiles,
  options: ExportOptions = {},
  schema?: TableSchema,
): Promise<void> {
  if (typeof path !== "string" || path.trim() === "")
    throw new InputError('Give the path to write to, such as "cells.csv".');
  checkOptions("export", options, ["format"]);
  const format = formatOf(path, options);
  const kept = new Map(schema && [[SCHEMA_KEY, JSON.stringify(schema)]]);
  await withProgress(`Writing ${baseName(path)}`, async (progress) => {
    const onDone = (rows: number) => progress.update(rows, table.numRows);
    let chunks: AsyncIterable<Uint8Array>;
    if (format === "parquet")
      chunks = (await import("./parquet/write.js")).parquetChunks(table, kept, onDone);
    else if (format === "arrow") chunks = arrowChunks(table, kept);
    else chunks = csvChunks(table, { delimiter: format === "tsv" ? "\t" : ",", onDone });
    await files.write(files.resolve(path), /\.gz$/i.test(path) ? gzipped(chunks) : chunks);
  });
}
