import type { QueryScope } from "../../tables/snapshot.js";
import { type Sql, sql, sqlDouble } from "../../tables/sql.js";
import type { Axis } from "../state/settings.js";
import { DEFAULT_COFACTOR } from "./scales.js";

export type Columns = Pick<QueryScope, "column">;

export function valueOn(scope: Columns, { column }: Axis): Sql {
  return sql`CAST(${scope.column(column)} AS DOUBLE)`;
}

/** Whether an axis has a place for a value. */
export function isShown(value: Sql, { scale }: Axis): Sql {
  return scale === "log" ? sql`(isfinite(${value}) AND ${value} > 0)` : sql`isfinite(${value})`;
}

/** The place of a value that is shown. It grows with the value. */
export function placeOn(value: Sql, { scale, cofactor = DEFAULT_COFACTOR }: Axis): Sql {
  if (scale === "log") return sql`log10(${value})`;
  return scale === "arcsinh" ? sql`asinh(${value} / ${sqlDouble(cofactor)})` : value;
}
