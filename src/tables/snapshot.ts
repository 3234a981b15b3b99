import type { Table as ArrowTable, Vector } from "apache-arrow";
import type { ColumnHeader } from "./columns.js";
import type { TableValues } from "./conditions/index.js";
import type { Sql } from "./sql.js";

/** What a query over one snapshot is built from. */
export interface QueryScope {
  /** For the FROM clause. */
  readonly table: Sql;
  /** The zero-based row number, a BIGINT. */
  readonly row: Sql;
  /** Throws an `InputError` that suggests the nearest name if there is no such column. */
  column(name: string): Sql;
  /** Arrays with one value a row, given to `query` as `extra`, joined by position. */
  extra(name: string): Sql;
}

/**
 * A table as it was at one commit. Later writes do not change it, so whatever is worked out from one
 * snapshot is consistent, and can be cached on it. An unchanged table gives the same object again.
 */
export interface TableSnapshot {
  readonly rowCount: number;
  readonly headers: readonly ColumnHeader[];
  /** Without nulls: Int64 for longs and ids, Float64, Bool, Utf8 or a dictionary of Utf8. Needs no engine. */
  column(name: string): Promise<Vector>;
  /** Whether it is one of the many columns of a sparse matrix, each of which is read only when it is used. */
  isSparse(name: string): boolean;
  /** These rows in this order, with the named columns or all. Needs no engine. */
  take(rows: ArrayLike<number>, columns?: readonly string[]): Promise<ArrowTable>;
  /** The ascending numbers of the rows for which a condition holds. Warnings go to the host by default. */
  where(condition: string, signal?: AbortSignal, onWarning?: (message: string) => void): Promise<Uint32Array>;
  /** For `prepare`, which checks a condition without running it. */
  values(signal?: AbortSignal): TableValues;
  query(
    build: (scope: QueryScope) => Sql,
    options?: { extra?: Record<string, Int32Array | Uint8Array>; signal?: AbortSignal },
  ): Promise<ArrowTable>;
}
