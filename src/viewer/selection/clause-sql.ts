// The clauses of a selection as SQL, for the rows of a table by reference that are not in memory.

import type { Point } from "../../common/polygon.js";
import { asStored } from "../../tables/columns.js";
import { columnNamed } from "../../tables/headers.js";
import type { RowSql } from "../../tables/referenced/scanner.js";
import type { ReferencedSnapshot } from "../../tables/referenced/snapshot.js";
import { joinSql, type Sql, sql, sqlDouble } from "../../tables/sql.js";
import { isShown, placeOn, valueOn } from "../queries/axis-sql.js";
import { scaleOf } from "../queries/scales.js";
import type { Clause } from "../state/settings.js";
import { asListed, type RowFinder } from "./clause-rows.js";

export function allOf(tests: readonly RowSql[]): RowSql {
  return (scope) => sql`(${joinSql([true, ...tests.map((test) => test(scope))], sql` AND `)})`;
}

/** As `ringContains`: a point is inside if an odd number of edges cross its row to its left. */
function inPolygon({ x, y, points }: Clause & { kind: "polygon" }): RowSql {
  const ring = points.map(([px, py]): Point => [scaleOf(x).forward(px), scaleOf(y).forward(py)]);
  const edges = ring.map((from, at) => [...from, ...(ring.at(at - 1) as Point)].map(sqlDouble));
  return (scope) => {
    const within = [x, y].map(({ column }, axis) => {
      const values = points.map((point) => point[axis] as number);
      return sql`${scope.column(column)} BETWEEN ${sqlDouble(Math.min(...values))} AND ${sqlDouble(Math.max(...values))}`;
    });
    const [across, up] = [placeOn(valueOn(scope, x), x), placeOn(valueOn(scope, y), y)];
    within.push(isShown(valueOn(scope, x), x), isShown(valueOn(scope, y), y));
    const crosses = sql`(e[2] <= ${up}) <> (e[4] <= ${up}) AND e[1] + ((${up} - e[2]) * (e[3] - e[1])) / (e[4] - e[2]) <= ${across}`;
    return sql`CASE WHEN ${joinSql(within, sql` AND `)} THEN len(list_filter(${edges}, lambda e: ${crosses})) % 2 = 1 ELSE FALSE END`;
  };
}

function inCategories(
  table: ReferencedSnapshot,
  { column, values }: Clause & { kind: "categories" },
): RowSql {
  const header = columnNamed(table.headers, column);
  const literals = values.flatMap((given): Sql[] => {
    const value = asListed(given, header);
    if (header.type === "string") return [sql`${value}`];
    if (header.type === "bool") return /^(true|false)$/.test(value) ? [sql`${value === "true"}`] : [];
    if (header.type === "long") return /^(0|-?[1-9]\d*)$/.test(value) ? [sql`${BigInt(value)}`] : [];
    return value === ""
      ? [sqlDouble(Number.NaN)]
      : Number.isNaN(Number(value))
        ? []
        : [sqlDouble(Number(value))];
  });
  return (scope) =>
    literals.length > 0 ? sql`${scope.column(column)} IN (${joinSql(literals)})` : sql`FALSE`;
}

/** Whether a row satisfies the clause, as `clauseRows` would mark it. */
export async function clauseSql(
  table: ReferencedSnapshot,
  finder: RowFinder,
  clause: Clause,
  signal?: AbortSignal,
): Promise<RowSql> {
  switch (clause.kind) {
    case "condition":
      // The selection has warned of it already.
      return table.condition(clause.condition, { signal, onWarning() {} });
    case "ranges":
      return allOf(
        clause.ranges.map(({ column, from, to }): RowSql => {
          const [low, high] = [from, to].map((end) =>
            sqlDouble(asStored(end, columnNamed(table.headers, column))),
          );
          return (scope) =>
            sql`CAST(${scope.column(column)} AS DOUBLE) BETWEEN ${low as Sql} AND ${high as Sql}`;
        }),
      );
    case "polygon":
      return inPolygon(clause);
    case "categories":
      return inCategories(table, clause);
    case "gate":
      return allOf(await Promise.all(clause.clauses.map((inner) => clauseSql(table, finder, inner, signal))));
    default: {
      const rows = await finder.rowsInTable(clause);
      return ({ among }) => sql`(${among(rows)}) <> ${"inverted" in clause && clause.inverted === true}`;
    }
  }
}
