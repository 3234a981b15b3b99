import type { Table as ArrowTable } from "apache-arrow";
import { warn } from "../../common/task.js";
import { counted } from "../../common/words.js";
import { MOST_DENSE_VALUES } from "../../tables/data/sparse.js";
import type { LayerFrame } from "../state/layer-frame.js";
import { columnsOf } from "../state/reconcile.js";

/** Where a sparse matrix is too wide for so many rows, only those of its columns come that the layer uses. */
export async function takeSelected({ selection, settings }: LayerFrame): Promise<ArrowTable> {
  const { snapshot, rows } = await selection.inTable("selectedRows");
  const names = snapshot.headers.map(({ name }) => name);
  if (rows.length * names.filter((name) => snapshot.isSparse(name)).length <= MOST_DENSE_VALUES)
    return snapshot.take(rows);
  const used = new Set([
    ...settings.clauses.flatMap((clause) => columnsOf(clause, snapshot)),
    ...settings.plots.flatMap(({ x, y }) => [x.column, y?.column]),
    settings.color?.column,
    settings.sort?.column,
  ]);
  const kept = names.filter((name) => used.has(name) || !snapshot.isSparse(name));
  warn(
    `The selected rows come without ${counted(names.length - kept.length, "column")} of the sparse matrix, which are too many to hold. ` +
      "Those that a filter, a plot or the colours use are kept. For others, select fewer rows or name them in a query.",
  );
  return snapshot.take(rows, kept);
}
