// study-duckdb FOLDER WORK: the same work in bare DuckDB, on its own settings. Its start is not counted.
import { DuckDBInstance } from "@duckdb/node-api";
import { args, finish, timed, total } from "../lib/job.js";
import { BINS, QUERY, weighted } from "../lib/study.js";

const [folder, work] = args;
const connection = await (
  await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" })
).connect();
const cells = `read_parquet('${folder}/*/*.parquet')`;
const CHOSEN = "area > 120 AND CD8 > 33";

const columnsOf = async (query: string) =>
  (await connection.runAndReadAll(query)).getColumnsJS().map((each) => each.map(Number));

/** One pass for the ends of the axes, and one for the bins. */
async function plot(axes: string[], padding: number): Promise<number[]> {
  const ends = (
    await columnsOf(`SELECT ${axes.map((axis) => `min(${axis}), max(${axis})`)} FROM ${cells}`)
  ).flat();
  const bins = axes.map((axis, at) => {
    const [least = 0, most = 0] = ends.slice(2 * at);
    const [low, high] = [least - padding * (most - least), most + padding * (most - least)];
    return `least(floor((${axis} - ${low}::DOUBLE) / ${(high - low) / BINS}::DOUBLE)::INTEGER, ${BINS - 1}) * ${BINS ** at}`;
  });
  const [places = [], ...counts] = await columnsOf(
    `SELECT ${bins.join(" + ")}, count(*), sum((${CHOSEN})::INTEGER) FROM ${cells} GROUP BY 1`,
  );
  return counts.map((some) => weighted(some.map((count, at) => [places[at] as number, count])));
}

const WORKS: Record<string, () => Promise<number[]>> = {
  sql: async () => (await columnsOf(QUERY.replace("{table}", cells))).slice(1).map(total),
  histogram: () => plot(["log10(CD4::DOUBLE)"], 0),
  scatter: () => plot(["CD4", "Ki67"], 0.03),
  async tag() {
    const [, counts = [], means = []] = await columnsOf(
      `SELECT slide, count(*), avg(Ki67) FROM ${cells} WHERE ${CHOSEN} GROUP BY slide ORDER BY slide`,
    );
    const [, totals = []] = await columnsOf(
      `SELECT slide, count(*) FROM ${cells} GROUP BY slide ORDER BY slide`,
    );
    return [counts, counts.map((count, at) => count / (totals[at] as number)), means].map(total);
  },
};

const [ms, answer] = await timed(WORKS[work] as (typeof WORKS)[string]);
await finish({ ms }, answer);
