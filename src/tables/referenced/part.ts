import type { Data } from "apache-arrow";
import type { TableValues } from "../conditions/index.js";
import { gather } from "../data/rearrange.js";
import { sparseOf } from "../data/sparse.js";
import type { ColumnSource } from "../stored/column-reader.js";
import type { Layout, StoredColumn } from "../stored/records.js";
import { StoredSnapshot } from "../stored/stored-snapshot.js";
import type { TableContext } from "../stored/stored-table.js";
import type { ReferencedSnapshot } from "./snapshot.js";

/** Columns that come whole from `load`. */
export function columnSource(version: string, load: (column: StoredColumn) => Promise<Data>): ColumnSource {
  return {
    version: () => version,
    isSparse: () => false,
    sparse: async (column) => sparseOf(await load(column)),
    whole: load,
    take: async (column, rows) => gather(await load(column), rows),
  };
}

export function withRowCount(layout: Layout, rowCount: number): Layout {
  return { ...layout, state: { ...layout.state, rowCount } };
}

/** Some rows of a table by reference, usually one image's, as a table in memory. They are numbered from 0 here. */
export class PartSnapshot extends StoredSnapshot {
  constructor(
    readonly table: ReferencedSnapshot,
    /** Their numbers in the table. */
    readonly rows: Uint32Array,
    private readonly files: readonly number[],
    context: TableContext,
    columns: ColumnSource,
  ) {
    super(withRowCount(table.layout, rows.length), context, columns);
  }

  get isAll(): boolean {
    return this.rowCount === this.table.rowCount;
  }

  override check(): Promise<void> {
    return this.table.scanner.source.check(this.files);
  }

  /** A mean in a condition is that of the whole table, on whichever image it is typed. */
  override values(signal?: AbortSignal): ReturnType<StoredSnapshot["values"]> {
    const own = super.values(signal);
    const whole: TableValues = this.isAll ? own : this.table.values(signal);
    return { ...own, summary: whole.summary, isPart: !this.isAll };
  }
}
