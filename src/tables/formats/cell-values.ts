// Arrow values as plain ones, for the formats that are text.
import { DataType, Vector } from "apache-arrow";
import { stringsOf } from "../data/text.js";
import { loadedColumn } from "./loaded-table.js";

/** JSON, with longs exact. JSON lacks NaN, which is null, and infinities, which parsers make of `1e999`. */
export function jsonOf(value: unknown): string {
  if (typeof value === "bigint") return String(value);
  if (value === Infinity || value === -Infinity) return value > 0 ? "1e999" : "-1e999";
  if (Object.is(value, -0)) return "-0.0";
  if (typeof value !== "object" || value === null || value instanceof Date)
    return JSON.stringify(value ?? null);
  if (Array.isArray(value) || value instanceof Vector || ArrayBuffer.isView(value))
    return `[${Array.from(value as Iterable<unknown>, jsonOf).join(",")}]`;
  const entries =
    Symbol.iterator in value ? [...(value as Iterable<[unknown, unknown]>)] : Object.entries(value);
  return `{${entries.map(([key, inner]) => `${JSON.stringify(String(key))}:${jsonOf(inner)}`).join(",")}}`;
}

/** Numbers, bigints, booleans, text, null, or nested values. Dates and times are ISO 8601 text. */
export function plainValues(vector: Vector): unknown[] {
  const type: DataType = DataType.isDictionary(vector.type) ? vector.type.dictionary : vector.type;
  const isClock = DataType.isDate(type) || DataType.isTimestamp(type) || DataType.isTime(type);
  if (!isClock && !DataType.isUtf8(type)) return [...vector];
  const text = stringsOf(loadedColumn({ name: "text", type: "string" }, vector).data);
  return vector.nullCount === 0 ? text : text.map((value, row) => (vector.isValid(row) ? value : null));
}
