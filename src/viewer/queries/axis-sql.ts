import type { QueryScope } from "../../tables/snapshot.js";
import { type Sql, sql, sqlDouble } from "../../tables/sql.js";
import type { Axis } from "../state/settings.js";
import { DEFAULT_COFACTOR } from "./scales.js";

export type Columns = Pick<QueryScope, "column">;

/** A row's place on an axis; NULL where it has none. */
export function position(scope: Columns, { column, scale, cofactor = DEFAULT_COFACTOR }: Axis): Sql {
  const value = sql`CAST(${scope.column(column)} AS DOUBLE)`;
  if (scale === "log") return sql`CASE WHEN isfinite(${value}) AND ${value} > 0 THEN log10(${value}) END`;
  const scaled = scale === "arcsinh" ? sql`asinh(${value} / ${sqlDouble(cofactor)})` : value;
  return sql`CASE WHEN isfinite(${value}) THEN ${scaled} END`;
}
