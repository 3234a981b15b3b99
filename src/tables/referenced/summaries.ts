// What `conditions/summaries.ts` works out of an array, for more values than memory holds.
import { interpolated } from "../conditions/summaries.js";
import { type Sql, sql, sqlDouble } from "../sql.js";
import type { RowSql, Scanner } from "./scanner.js";

const SAMPLE_ROWS = 2 ** 20;
/** Eight standard errors of a quantile's place in the sample. */
const FIRST_MARGIN = 0.004;

type Run = (build: (value: Sql, from: Sql, row: Sql) => Sql) => Promise<unknown[][]>;

/** The values at two ranks. DuckDB's own quantiles hold every value, so a sample first says where to look. */
async function atRanks(run: Run, count: number, ranks: readonly number[]): Promise<number[]> {
  const every = Math.ceil(count / SAMPLE_ROWS);
  const [drawn = []] = await run(
    (value, from, row) => sql`SELECT ${value} ${from} AND hash(${row}) % ${every} = 0`,
  );
  const sample = Float64Array.from(drawn as number[]).sort();
  for (let margin = FIRST_MARGIN; ; margin *= 4) {
    const near = (shift: number) =>
      sample[Math.floor(((ranks[0] as number) / count + shift) * sample.length)];
    const [low, high] = [sqlDouble(near(-margin) ?? -Infinity), sqlDouble(near(margin) ?? Infinity)];
    const [values = [], counts = []] = await run(
      (value, from) =>
        sql`SELECT CASE WHEN ${value} >= ${low} THEN ${value} END, count(*) ${from} AND ${value} <= ${high} GROUP BY 1 ORDER BY 1 NULLS FIRST`,
    );
    const found = ranks.map((rank) => {
      let passed = 0;
      return values[
        counts.findIndex((some) => {
          passed += Number(some);
          return passed > rank;
        })
      ];
    });
    if (found.every((value) => typeof value === "number")) return found;
  }
}

export async function summariseFiles(
  scanner: Scanner,
  name: string,
  build: RowSql,
  share: number,
  signal?: AbortSignal,
): Promise<number | bigint> {
  const runOn =
    (cast: (value: Sql) => Sql): Run =>
    async (query) => {
      const result = await scanner.run(
        (scope) => {
          const value = build(scope);
          return query(
            cast(value),
            sql`FROM ${scope.table} WHERE NOT isnan(CAST(${value} AS DOUBLE))`,
            scope.row,
          );
        },
        { signal },
      );
      return result.schema.fields.map((_, at) => [...(result.getChildAt(at) ?? [])]);
    };
  const run = runOn((value) => sql`CAST(${value} AS DOUBLE)`);
  const row = async (select: (value: Sql) => Sql, through = run) =>
    (await through((value, from) => sql`SELECT ${select(value)} ${from}`)).map(
      ([value]) => (value ?? Number.NaN) as number,
    );
  if (name === "min" || name === "max")
    return (
      await row(
        (value) => (name === "min" ? sql`min(${value})` : sql`max(${value})`),
        runOn((value) => value),
      )
    )[0] as number;

  const [rows, exact, plain, least, most] = (await row(
    (value) => sql`count(*), fsum(${value}), sum(${value}), min(${value}), max(${value})`,
  )) as [number, number, number, number, number];
  // Only a plain sum keeps an infinity.
  const [count, total] = [Number(rows), Number.isNaN(exact) ? plain : exact];
  if (count === 0) return name === "sum" ? 0 : Number.NaN;
  const mean = Math.min(most, Math.max(least, total / count));
  if (name === "sum" || name === "mean") return name === "sum" ? total : mean;
  if (/^(var|std)/.test(name)) {
    const [squares = Number.NaN] = await row(
      (value) => sql`fsum((${value} - ${sqlDouble(mean)}) * (${value} - ${sqlDouble(mean)}))`,
    );
    const variance = squares / (count - Number(!name.endsWith("_pop")));
    return name.startsWith("std") ? Math.sqrt(variance) : variance;
  }
  const exactPlace = (count - 1) * (name === "median" ? 0.5 : share);
  const place = name === "quantile_nearest" ? Math.round(exactPlace) : exactPlace;
  const [below, above] = (await atRanks(run, count, [Math.floor(place), Math.ceil(place)])) as [
    number,
    number,
  ];
  return interpolated(below, above, place % 1);
}
