// What pandas keeps of a frame's index in Parquet and Arrow.
import { Vector } from "apache-arrow";
import { numberData } from "../data/build.js";
import type { NamedVector } from "./typed-columns.js";

export const PANDAS_KEY = "pandas";

/**
 * An index of evenly spaced numbers is saved as its start and step, with no column. One that has a name often
 * holds the object ids, so it becomes the first column. `text` is what stands under `PANDAS_KEY`.
 */
export function withRangeIndex(columns: NamedVector[], text: string | undefined): NamedVector[] {
  let index: Partial<Record<"kind" | "name" | "start" | "stop" | "step", unknown>>;
  try {
    index = JSON.parse(text ?? "").index_columns[0] ?? {};
  } catch {
    return columns;
  }
  const { kind, name } = index;
  const [start = 0, stop = 0, step = 0] = [index.start, index.stop, index.step].map(Number);
  const length = columns[0]?.vector.length;
  // As in pandas, it no longer counts once rows have been added or removed.
  const fits = [start, step].every(Number.isSafeInteger) && Math.ceil((stop - start) / step) === length;
  if (
    kind !== "range" ||
    typeof name !== "string" ||
    !fits ||
    columns.some(({ header }) => header.name === name)
  )
    return columns;
  const labels = BigInt64Array.from({ length }, (_, row) => BigInt(start + row * step));
  return [{ header: { name }, vector: new Vector([numberData(labels)]) }, ...columns];
}
