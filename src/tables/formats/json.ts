import type { Table as ArrowTable } from "apache-arrow";
import { jsonOf, plainValues } from "./cell-values.js";
import { usableNames } from "./column-names.js";
import { rowRuns } from "./row-runs.js";

const RUN_CELLS = 2 ** 16;

/** An array with an object for each row, one a line. */
export async function* jsonChunks(table: ArrowTable): AsyncGenerator<string> {
  // SQL can give two columns one name, and an object would keep only the last.
  const names = usableNames(
    table.schema.fields.map(({ name }) => name),
    { notes: [], warnings: [] },
  );
  const keys = names.map((name) => `${JSON.stringify(name)}:`);
  let before = "[\n";
  for await (const vectors of rowRuns(table, RUN_CELLS)) {
    const columns = vectors.map(plainValues);
    const rows = columns[0]?.map(
      (_, row) => `{${columns.map((values, at) => keys[at] + jsonOf(values[row])).join(",")}}`,
    );
    yield before + rows?.join(",\n");
    before = ",\n";
  }
  yield table.numRows === 0 ? "[]\n" : "\n]\n";
}
