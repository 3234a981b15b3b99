import type { Table as ArrowTable, Vector } from "apache-arrow";
import { breathe } from "../../common/task.js";

/** A table in runs of about `cells` values, each as its columns, so that long work on it can be interrupted. */
export async function* rowRuns(
  table: ArrowTable,
  cells: number,
  onDone?: (rows: number) => void,
): AsyncGenerator<Vector[]> {
  const vectors = table.schema.fields.map((_, at) => table.getChildAt(at) as Vector);
  const step = Math.ceil(cells / Math.max(1, vectors.length));
  for (let start = 0; start < table.numRows; start += step) {
    const stop = Math.min(table.numRows, start + step);
    yield vectors.map((vector) => vector.slice(start, stop));
    onDone?.(stop);
    await breathe();
  }
}
