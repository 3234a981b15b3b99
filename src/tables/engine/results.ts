import {
  type Table as ArrowTable,
  type Data,
  DataType,
  type Decimal,
  Float64,
  Int64,
  makeData,
  RecordBatch,
  Schema,
  Struct,
  Table,
  type Vector,
} from "apache-arrow";
import { unscaled } from "../data/from-arrow.js";
import { fitsLong, type Sql, sql } from "../sql.js";
import type { EngineName } from "./engine.js";

function holdsLongs(chunks: readonly Data[]): boolean {
  return chunks.every((data) => {
    for (let row = 0; row < data.length; row++)
      if (data.getValid(row) && !fitsLong(unscaled(data, row))) return false;
    return true;
  });
}

function converted(data: Data, type: Int64 | Float64, scale: number): Data {
  const { length, nullCount, nullBitmap } = data;
  const values = DataType.isInt(type)
    ? BigInt64Array.from({ length }, (_, row) => unscaled(data, row))
    : Float64Array.from({ length }, (_, row) => Number(`${unscaled(data, row)}e${-scale}`));
  return makeData({ type: type as Float64, length, nullCount, nullBitmap, data: values as Float64Array });
}

/**
 * DuckDB gives a sum of integers, and arithmetic on literals, as decimals, which JavaScript cannot read
 * as numbers. Sums become 64-bit integers if they fit; other decimals become doubles.
 */
export function withoutDecimals(result: ArrowTable): ArrowTable {
  const { fields } = result.schema;
  if (!fields.some((field) => DataType.isDecimal(field.type))) return result;
  const types = fields.map(({ type }, at) => {
    if (!DataType.isDecimal(type)) return undefined;
    const isSum = type.scale === 0 && type.precision === 38;
    return isSum && holdsLongs(result.getChildAt(at)?.data ?? []) ? new Int64() : new Float64();
  });
  const schema = new Schema(fields.map((field, at) => field.clone({ type: types[at] ?? field.type })));
  const batches = result.batches.map(({ data, numRows }) => {
    const children = data.children.map((child, at) => {
      const type = types[at];
      return type ? converted(child, type, (child.type as Decimal).scale) : child;
    });
    return new RecordBatch(schema, makeData({ type: new Struct(schema.fields), length: numRows, children }));
  });
  return new Table(schema, batches);
}

/**
 * What to select, for `ascendingRows`. DuckDB-WASM hands rows over 2,048 at a time, and Arrow takes half as long to
 * read those batches as the query took. One list is one batch, but the native engine would lose its threads on it.
 */
export function rowNumbersOf(row: Sql, engine: EngineName): Sql {
  const number = sql`CAST(${row} AS UINTEGER)`;
  return engine === "wasm" ? sql`list(${number})` : number;
}

/** The result of selecting `rowNumbersOf`, in ascending order. */
export function ascendingRows(result: ArrowTable): Uint32Array {
  const column = result.getChildAt(0);
  const numbers: Vector | null = column && DataType.isList(column.type) ? column.get(0) : column;
  const rows: Uint32Array = numbers?.length ? numbers.toArray() : new Uint32Array();
  // A filter keeps the order of rows, unless DuckDB turned it into a join. ORDER BY would cost more than both.
  for (let at = 1; at < rows.length; at++)
    if ((rows[at] as number) < (rows[at - 1] as number)) return rows.sort();
  return rows;
}
