import type { Table as ArrowTable, Data, Vector } from "apache-arrow";
import type { ColumnHeader } from "../columns.js";
import { arrowTable } from "../data/build.js";
import { ArrowColumn, type PartialHeader } from "../data/from-arrow.js";
import type { MetadataValue } from "../metadata.js";
import type { DeclaredType } from "./options.js";
import type { Origin } from "./typed-columns.js";

export interface LoadedColumn {
  header: ColumnHeader;
  /** All rows, as a table stores them. */
  data: Data;
  /** What a `# header` row or an option says it is. For a kind of object, `data` is still ids or names. */
  declared?: DeclaredType | undefined;
}

/** What a reader has to say about a file. */
export interface Remarks {
  /** What was inferred and leaves no doubt. */
  notes: string[];
  /** What the user should check. */
  warnings: string[];
}

/** The content of a table file. */
export interface LoadedTable extends Remarks {
  columns: LoadedColumn[];
  metadata?: Record<string, MetadataValue> | undefined;
  origin?: Origin | undefined;
}

export function loadedColumn(header: PartialHeader, vector: Vector): LoadedColumn {
  const column = new ArrowColumn(header, vector);
  const data = column.rows(0, vector.length);
  return { header: column.header, data };
}

export function rowCountOf({ columns }: LoadedTable): number {
  return columns[0]?.data.length ?? 0;
}

export function arrowOf({ columns }: LoadedTable): ArrowTable {
  return arrowTable(
    columns.map(({ header }) => header.name),
    columns.map(({ data }) => data),
  );
}
