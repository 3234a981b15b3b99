import { type Data, Vector } from "apache-arrow";
import {
  type AsyncBuffer,
  type Compressors,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from "hyparquet";
import { baseName } from "../../../common/file-names.js";
import { breathe, withProgress } from "../../../common/task.js";
import { checkColumnCount } from "../column-names.js";
import type { LoadedTable } from "../loaded-table.js";
import { jsonNote } from "../nested-text.js";
import { PANDAS_KEY, withRangeIndex } from "../pandas-index.js";
import { decoding, type Source, wholeOf } from "../source.js";
import { type NamedVector, SCHEMA_KEY, tableOfVectors, withSchema } from "../typed-columns.js";
import { withDurations } from "./durations.js";
import { flatData } from "./flat.js";
import { loadCompressors, withCheckedPages } from "./pages.js";
import type { Page } from "./runs.js";
import { columnBuilder } from "./values.js";

/** Up to this size one read is cheaper than one for each column. */
const SMALL_BYTES = 2 ** 26;

/** Times stay exact, to be converted as Arrow's are. */
const exact = (ticks: bigint) => ticks;
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const text = (bytes: Uint8Array) => bytes && decoder.decode(bytes);
const PARSERS = {
  timestampFromMilliseconds: exact,
  timestampFromMicroseconds: exact,
  timestampFromNanoseconds: exact,
  dateFromDays: (days: number) => days,
  stringFromBytes: text,
  jsonFromBytes: text,
  geometryFromBytes: (bytes: Uint8Array) => bytes,
  geographyFromBytes: (bytes: Uint8Array) => bytes,
};

/** pandas and Dask save a frame's old row numbers, and do not count them among its columns. */
function isRowLabels({ name, type, logical_type }: SchemaElement): boolean {
  return (
    /^__(index_level_0|null_dask_index)__$/.test(name) &&
    type === "INT64" &&
    logical_type?.type !== "TIMESTAMP"
  );
}

async function bufferOf(source: Source): Promise<AsyncBuffer> {
  const { range, size } = source;
  if (range && size > SMALL_BYTES) {
    return {
      byteLength: size,
      async slice(start, end = size) {
        const bytes = await range(start, end - start);
        return (bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes))
          .buffer as ArrayBuffer;
      },
    };
  }
  const bytes = await wholeOf(source, "compressed Parquet");
  return { byteLength: bytes.length, slice: (start, end) => bytes.slice(start, end).buffer };
}

/** A column in one row group: its pages, and the call that has the library give its values a page or so at a time. */
interface ColumnChunk {
  rows: number;
  pages: Page[];
  pieces(): Promise<ArrayLike<unknown>[]>;
}

async function* chunksOf(
  file: AsyncBuffer,
  metadata: FileMetaData,
  compressors: Compressors,
  name: string,
): AsyncGenerator<ColumnChunk> {
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rows = Number(group.num_rows);
    if (rows === 0) continue;
    const { pages, ...checked } = await withCheckedPages(file, metadata, group, name, compressors);
    const read = {
      ...checked,
      metadata,
      parsers: PARSERS,
      utf8: false,
      columns: [name],
      rowStart,
      rowEnd: rowStart + rows,
    };
    const pieces = async () => {
      const found: ArrayLike<unknown>[] = [];
      await parquetRead({ ...read, onChunk: ({ columnData }) => found.push(columnData) });
      if (found.reduce((sum, { length }) => sum + length, 0) !== rows)
        throw new Error(`column "${name}" lacks rows`);
      return found;
    };
    yield { rows, pages, pieces };
    rowStart += rows;
    await breathe();
  }
}

export async function openParquet(source: Source) {
  const file = await bufferOf(source);
  const metadata = await parquetMetadataAsync(file);
  const compressors = await loadCompressors(metadata.row_groups);
  const columns = parquetSchema(metadata).children;
  checkColumnCount(source.path, columns.length);
  return {
    path: source.path,
    columns,
    chunksOf: (name: string) => chunksOf(file, metadata, compressors, name),
    async *piecesOf(name: string) {
      for await (const chunk of chunksOf(file, metadata, compressors, name)) yield* await chunk.pieces();
    },
    /** Looks up the file's metadata. */
    kept: (wanted: string) => metadata.key_value_metadata?.find(({ key }) => key === wanted)?.value,
  };
}

/** Reads one column after another, so that only one is ever held as objects. */
export async function vectorsOf(parquet: Awaited<ReturnType<typeof openParquet>>, columns: SchemaTree[]) {
  const vectors: NamedVector[] = [];
  const notes = new Set<string>();
  await withProgress(`Reading ${baseName(parquet.path)}`, async (progress) => {
    for (const node of columns) {
      const { name } = node.element;
      const build = columnBuilder(node);
      let parts: Data[] = [];
      if (build.piecewise) {
        for await (const { pages, rows, pieces } of parquet.chunksOf(name)) {
          const flat = flatData(node.element, pages, rows);
          parts.push(...(flat ? [flat] : (await pieces()).map((piece) => build.data(piece))));
        }
        if (parts.length === 0) parts = [build.data([])];
      } else {
        const pieces: unknown[][] = [];
        for await (const piece of parquet.piecesOf(name)) pieces.push(Array.from(piece));
        parts = [build.data(pieces.flat(), () => notes.add(jsonNote(name)))];
      }
      progress.update(vectors.push({ header: { name }, vector: new Vector(parts) }), columns.length);
    }
  });
  return { vectors: withDurations(vectors, parquet.kept), notes };
}

export function readParquet(source: Source): Promise<LoadedTable> {
  const { path } = source;
  return decoding(path, "Parquet", async () => {
    const parquet = await openParquet(source);
    const columns = parquet.columns.filter(({ element }) => !isRowLabels(element));
    const { vectors, notes } = await vectorsOf(parquet, columns);
    const table = await tableOfVectors(path, withRangeIndex(vectors, parquet.kept(PANDAS_KEY)));
    table.notes.push(...notes);
    return withSchema(table, parquet.kept(SCHEMA_KEY));
  });
}
