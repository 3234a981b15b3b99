// What pandas keeps of a frame's index in Parquet and Arrow.
import { Vector } from "apache-arrow";
import { numberData } from "../data/build.js";
import type { NamedVector } from "./typed-columns.js";

export const PANDAS_KEY = "pandas";

/**
 * An index of evenly spaced numbers is saved as its start and step, with no column. One that has a name often
 * holds the object ids. `text` is what stands under `PANDAS_KEY`, and `names` are those of the columns.
 */
export function rangeIndexOf(text: string | undefined, length: number | undefined, names: readonly string[]) {
  let index: Partial<Record<"kind" | "name" | "start" | "stop" | "step", unknown>>;
  try {
    index = JSON.parse(text ?? "").index_columns[0] ?? {};
  } catch {
    return undefined;
  }
  const { kind, name } = index;
  const [start = 0, stop = 0, step = 0] = [index.start, index.stop, index.step].map(Number);
  // As in pandas, it no longer counts once rows have been added or removed.
  const fits = [start, step].every(Number.isSafeInteger) && Math.ceil((stop - start) / step) === length;
  return kind === "range" && typeof name === "string" && fits && !names.includes(name)
    ? { name, start, step }
    : undefined;
}

/** Makes such an index the first column. */
export function withRangeIndex(columns: NamedVector[], text: string | undefined): NamedVector[] {
  const length = columns[0]?.vector.length;
  const index = rangeIndexOf(
    text,
    length,
    columns.map(({ header }) => header.name),
  );
  if (!index) return columns;
  const labels = BigInt64Array.from({ length: length as number }, (_, row) =>
    BigInt(index.start + row * index.step),
  );
  return [{ header: { name: index.name }, vector: new Vector([numberData(labels)]) }, ...columns];
}
