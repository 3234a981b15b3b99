import type { Data } from "apache-arrow";
import type { ColumnHeader } from "../columns.js";
import { emptyData } from "../data/from-arrow.js";
import { gather, joined } from "../data/rearrange.js";
import { dictionaryData } from "../data/text.js";
import { joinSql, sql } from "../sql.js";
import { dataOfTexts, sizeOfSpans } from "./outline.js";
import { constantIn, type SourceFile } from "./records.js";
import type { Scanner } from "./scanner.js";
import type { Span } from "./source-files.js";

/** For each file, the stretch that holds some of these ascending rows, and how many. */
function spansOfRows(starts: readonly number[], rows: Uint32Array): (Span & { count: number })[] {
  const spans: (Span & { count: number })[] = [];
  for (let at = 0, file = 0; at < rows.length; ) {
    while ((starts[file + 1] as number) <= (rows[at] as number)) file++;
    const [start, end, from] = [starts[file] as number, starts[file + 1] as number, at];
    while (at < rows.length && (rows[at] as number) < end) at++;
    spans.push({
      file,
      first: (rows[from] as number) - start,
      last: (rows[at - 1] as number) - start,
      count: at - from,
    });
  }
  return spans;
}

/** Whether a scan of these spans gives their rows in order: see `scanOf`. */
function isOneScan(files: readonly SourceFile[], spans: readonly Span[]): boolean {
  const schema = files[spans[0]?.file as number]?.schema;
  const isAlike = ({ file, first, last }: Span) =>
    files[file]?.schema === schema && files[file]?.rows === last + 1 - first;
  return spans.length === 1 || spans.every(isAlike);
}

/** Some columns of rows that ascend and do not repeat. Only the files and row groups that hold them are read. */
export async function readRows(
  scanner: Scanner,
  rows: Uint32Array,
  headers: readonly ColumnHeader[],
): Promise<Data[]> {
  if (rows.length === 0) return headers.map(emptyData);
  const { starts, reference } = scanner.source;
  const spans = spansOfRows(starts, rows);
  const known = headers.map((header) => {
    const values = spans.map(({ file }) => constantIn(reference.files[file] as SourceFile, header.name));
    if (values.includes(undefined)) return undefined;
    const distinct = [...new Set(values as string[])];
    const codes = new Int32Array(rows.length);
    let start = 0;
    for (const [at, { count }] of spans.entries()) {
      codes.fill(distinct.indexOf(values[at] as string), start, start + count);
      start += count;
    }
    const words = dataOfTexts(distinct, header);
    return header.type === "string" ? dictionaryData(codes, words) : gather(words, codes);
  });
  const others = headers.filter((_, at) => !known[at]);
  if (others.length === 0) return known as Data[];
  const isDense = sizeOfSpans(spans) === rows.length;
  const result = await scanner.run(
    ({ table, row, column, among }) => {
      const order = isDense && isOneScan(reference.files, spans) ? sql`` : sql`ORDER BY ${row}`;
      return sql`SELECT ${joinSql(others.map(({ name }) => column(name)))} FROM ${table} WHERE ${isDense || among(rows)} ${order}`;
    },
    { spans, lane: "columns" },
  );
  let next = 0;
  return known.map((data) => data ?? joined(result.getChildAt(next++)?.data ?? []));
}
