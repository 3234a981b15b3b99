import type { DataType, Table } from "apache-arrow";
import { PREVIEW_ROWS, type PreviewTable } from "./preview.js";

/** Dictionary encoding is a matter of storage, so the type of the values is the one to name. */
function typeName(type: DataType): string {
  const name = String("dictionary" in type ? type.dictionary : type).toLowerCase();
  return name.replace(/^(large)?utf8$/, "string").replace(/<.*/, "");
}

/** Arrow gives dates as milliseconds, decimals unscaled, and float32 widened by digits that were never stored. */
function readable(value: unknown, type: string, { scale = 0 }: { scale?: number }): unknown {
  if (value === null) return null;
  if (type === "float32") return Number((value as number).toPrecision(7));
  if (/^(date|timestamp)/.test(type)) return new Date(Number(value));
  if (type.startsWith("decimal")) {
    const digits = String(value).replace(/\d+/, (whole) => whole.padStart(scale + 1, "0"));
    return scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits;
  }
  return value;
}

/** The first rows of an Arrow table. Give `totalRows` when `table` is itself only the head of a longer one. */
export function previewOfArrow(table: Table, totalRows = table.numRows): PreviewTable {
  const { fields } = table.schema;
  const columns = fields.map(({ name, type }) => ({ name, type: typeName(type) }));
  const vectors = fields.map((_, index) => table.getChildAt(index));
  const rows = Array.from({ length: Math.min(table.numRows, PREVIEW_ROWS) }, (_, row) =>
    columns.map(({ type }, index) => readable(vectors[index]?.get(row) ?? null, type, fields[index]?.type)),
  );
  return { columns, rows, totalRows };
}
