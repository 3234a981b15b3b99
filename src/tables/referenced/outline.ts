import type { Data } from "apache-arrow";
import type { ColumnHeader } from "../columns.js";
import { boolData, numberData } from "../data/build.js";
import { textData } from "../data/text.js";
import { joinSql, sql } from "../sql.js";
import { constantIn, type Outline, type Reference, type RowSet } from "./records.js";
import { FILE, ROW_IN_FILE } from "./scan.js";
import type { Scanner } from "./scanner.js";
import type { Span } from "./source-files.js";

export const MOST_SETS = 2 ** 16;
const FIRST_ROWS = 2 ** 18;

/** Whether each file is one set, in its own place. */
export function isByFile({ sets }: Outline, { files }: Reference): boolean {
  return sets.length === files.length && sets.every(({ file }, at) => file === at);
}

export function dataOfTexts(values: readonly string[], { type }: ColumnHeader): Data {
  if (type === "string") return textData(values);
  if (type === "bool") return boolData(values.length, (row) => values[row] === "true");
  return numberData(type === "long" ? BigInt64Array.from(values, BigInt) : Float64Array.from(values, Number));
}

/** One value a set. */
export function columnOfSets({ columns, sets }: Outline, header: ColumnHeader): Data {
  const at = columns.indexOf(header.name);
  return dataOfTexts(
    sets.map(({ values }) => values[at] as string),
    header,
  );
}

/** Reads only the files in which one of these columns varies. Nothing, where the sets are too many to be images. */
export async function readOutline(scanner: Scanner, columns: string[]): Promise<Outline | undefined> {
  const sets: RowSet[] = [];
  const spans: Span[] = [];
  for (const span of scanner.all) {
    const file = scanner.source.reference.files[span.file];
    const values = columns.map((column) => file && constantIn(file, column));
    if (values.includes(undefined)) spans.push(span);
    else sets.push({ ...span, values: values as string[], count: span.last + 1 });
  }
  if (spans.length === 0) return { columns, sets };
  const setsIn = (some: Span[]) =>
    scanner.run(
      ({ table, column }) =>
        sql`SELECT ${FILE}, count(*), min(${ROW_IN_FILE}), max(${ROW_IN_FILE}), ${joinSql(columns.map(column))} FROM ${table} GROUP BY ALL LIMIT ${MOST_SETS + 1}`,
      { spans: some },
    );
  // A column of ids shows at its start that it is one, and grouping all of it would fill the memory.
  const [start] = spans as [Span];
  const isLarge = sizeOfSpans(spans) > FIRST_ROWS;
  if (isLarge && (await setsIn([{ ...start, last: Math.min(start.last, FIRST_ROWS) }])).numRows > MOST_SETS)
    return undefined;
  const result = await setsIn(spans);
  if (result.numRows > MOST_SETS) return undefined;
  const vectors = result.schema.fields.map((_, at) => [...(result.getChildAt(at) ?? [])]);
  for (let row = 0; row < result.numRows; row++) {
    const cells = vectors.map((vector) => vector[row]);
    const [file, count, first, last] = cells.slice(0, 4).map(Number) as [number, number, number, number];
    sets.push({ file, first, last, values: cells.slice(4).map(String), count });
  }
  return { columns, sets: sets.sort((a, b) => a.file - b.file || a.first - b.first) };
}

/** For each file, the stretch that holds these sets, which ascend. */
export function spansOfSets(sets: readonly RowSet[]): Span[] {
  const spans: Span[] = [];
  for (const { file, first, last } of sets) {
    const before = spans.at(-1);
    if (before?.file === file) before.last = Math.max(before.last, last);
    else spans.push({ file, first, last });
  }
  return spans;
}

export const sizeOfSpans = (spans: readonly Span[]): number =>
  spans.reduce((sum, { first, last }) => sum + last + 1 - first, 0);
