// Counts and statistics for each image or well of a table by reference, in one pass over its files.
import { withProgress } from "../../common/task.js";
import { joinSql, sql, sqlName } from "../sql.js";
import { spansOfSets } from "./outline.js";
import type { Outline, RowSet } from "./records.js";
import type { RowSql, Scanner, ScanOptions } from "./scanner.js";

export interface Question {
  outline: Outline;
  /** For each group, the ascending places of its sets. */
  groups: readonly (readonly number[])[];
  /** Which rows count at all. By default every one. */
  isCell?: RowSql | undefined;
  isChosen?: RowSql | undefined;
  /** `mean`, `median`, `min`, `max` or `sum`, of the chosen rows. NaN is left out. */
  statistics: readonly { aggregate: string; column: string }[];
  signal?: AbortSignal | undefined;
}

export interface Aggregates {
  total: Float64Array;
  count: Float64Array;
  /** In the order of the question. NaN where a group has no value, but for a sum, which is then 0. */
  statistics: Float64Array[];
  /** How many rows of each set count at all. */
  bySet: Float64Array;
}

const numberIn =
  (column: string): RowSql =>
  (scope) =>
    sql`CAST(${scope.column(column)} AS DOUBLE)`;

/** A median holds all its values, so each group has a query of its own. */
function medians(scanner: Scanner, { outline, groups, isCell, isChosen, signal }: Question, column: string) {
  return withProgress(`Medians of ${column}`, async (progress) => {
    const found = new Float64Array(groups.length).fill(Number.NaN);
    for (const [at, places] of groups.entries()) {
      if (places.length === 0) continue;
      const spans = spansOfSets(places.map((place) => outline.sets[place] as RowSet));
      const result = await scanner.run(
        (scope) => {
          const value = numberIn(column)(scope);
          const tests = [
            sql`${scope.setIn(outline)} IN (${joinSql(places)})`,
            isCell?.(scope) ?? true,
            isChosen?.(scope) ?? true,
          ];
          return sql`SELECT median(${value}) FROM ${scope.table} WHERE NOT isnan(${value}) AND ${joinSql(tests, sql` AND `)}`;
        },
        { spans, signal },
      );
      found[at] = result.getChildAt(0)?.get(0) ?? Number.NaN;
      progress.update(at + 1, groups.length);
    }
    return found;
  });
}

/** For each set: how many rows pass, and for each statistic how many of those have a value, and their sum, least or most. */
async function countSets(
  scanner: Scanner,
  outline: Outline,
  tests: readonly (RowSql | undefined)[],
  statistics: Question["statistics"],
  options: ScanOptions,
): Promise<Float64Array[]> {
  const result = await scanner.run((scope) => {
    // Rows with NaN make groups of their own, which is quicker than a test inside each aggregate.
    const parts = statistics.map(({ aggregate, column }, at) => {
      const [value, combine] = [numberIn(column)(scope), sqlName(aggregate === "mean" ? "sum" : aggregate)];
      const [isNan, partial] = [sqlName(`nan${at}`), sqlName(`partial${at}`)];
      return {
        inner: sql`isnan(${value}) AS ${isNan}, ${combine}(${value}) AS ${partial}`,
        outer: sql`sum(n) FILTER (NOT ${isNan}), ${combine}(${partial}) FILTER (NOT ${isNan})`,
      };
    });
    const holds = joinSql(
      tests.map((test) => test?.(scope) ?? true),
      sql` AND `,
    );
    const inner = joinSql([
      sql`${scope.setIn(outline)} AS place, count(*) AS n`,
      ...parts.map(({ inner }) => inner),
    ]);
    const outer = joinSql([sql`place, sum(n)`, ...parts.map(({ outer }) => outer)]);
    return sql`SELECT ${outer} FROM (SELECT ${inner} FROM ${scope.table} WHERE ${holds} GROUP BY ALL) GROUP BY place`;
  }, options);
  const places = Array.from(result.getChildAt(0) ?? [], Number);
  return Array.from({ length: 1 + 2 * statistics.length }, (_, at) => {
    const [values, found] = [new Float64Array(outline.sets.length), result.getChildAt(at + 1)];
    for (const [row, place] of places.entries()) values[place] = Number(found?.get(row));
    return values;
  });
}

export async function aggregateGroups(scanner: Scanner, question: Question): Promise<Aggregates> {
  const { outline, groups, isCell, isChosen, statistics, signal } = question;
  const spans = spansOfSets(
    [...new Set(groups.flat())].sort((a, b) => a - b).map((place) => outline.sets[place] as RowSet),
  );
  const [bySet] = isCell
    ? await countSets(scanner, outline, [isCell], [], { spans, signal })
    : [Float64Array.from(outline.sets, ({ count }) => count)];
  const plain = statistics.filter(({ aggregate }) => aggregate !== "median");
  const [counts, ...found] =
    isChosen || plain.length > 0
      ? await countSets(scanner, outline, [isCell, isChosen], plain, { spans, signal })
      : [bySet];
  const summed = (values?: Float64Array) =>
    Float64Array.from(groups, (places) =>
      places.reduce((sum, place) => sum + (values?.[place] as number), 0),
    );

  const all: Float64Array[] = [];
  for (const statistic of statistics) {
    const { aggregate, column } = statistic;
    const [present, values] = found.slice(2 * plain.indexOf(statistic)) as [Float64Array, Float64Array];
    const extreme = (places: readonly number[]): number => {
      const own = places.flatMap((place) => (present[place] ? (values[place] as number) : []));
      return own.length > 0 ? own.reduce((a, b) => Math[aggregate as "min" | "max"](a, b)) : Number.NaN;
    };
    if (aggregate === "median") all.push(await medians(scanner, question, column));
    else if (aggregate === "sum") all.push(summed(values));
    else if (aggregate !== "mean") all.push(Float64Array.from(groups, extreme));
    else {
      const sizes = summed(present);
      all.push(summed(values).map((sum, at) => sum / (sizes[at] as number)));
    }
  }
  return { total: summed(bySet), count: summed(counts), statistics: all, bySet: bySet as Float64Array };
}
