// study WORKSPACE WORK TABLE: one piece of work on a table by reference, in a workspace that was just opened.
import { openWorkspace } from "cytolens";
import { internals } from "#dist/src/common/internals.js";
import { density, histogram } from "#dist/src/viewer/queries/plots.js";
import type { ViewerCore } from "#dist/src/viewer/state/core.js";
import { args, finish, timed, total } from "../lib/job.js";
import { BINS, CONDITION, QUERY, weighted } from "../lib/study.js";

const [folder, work, table] = args;
const ws = await openWorkspace(folder, { engine: "native" });
// Neither side counts the start of DuckDB.
await ws.sql("SELECT 1");
const show = () => ws.view("slide_001.tif", { table });

/** A plot is asked for as the widget asks, of a viewer that is already filtered. */
async function filtered() {
  const viewer = await show();
  await viewer.filter(CONDITION);
  return (await (Reflect.get(viewer, internals) as ViewerCore).model.settled()).active;
}

const WORKS: Record<string, () => Promise<[ms: number, answer: number[]]>> = {
  slide: () =>
    timed(async () => {
      const viewer = await show();
      await viewer.filter(CONDITION);
      const ids = await viewer.selectedIds();
      return [ids.length, total(ids)];
    }),
  sql: () =>
    timed(async () => {
      const result = await ws.sql(QUERY.replace("{table}", table));
      return ["n", "CD8"].map((name) => total(result.getChild(name) ?? []));
    }),
  async histogram() {
    const layer = await filtered();
    return timed(async () => {
      const { all, selected } = await histogram(layer, {
        plot: 1,
        x: { column: "CD4", scale: "log" },
        bins: BINS,
      });
      return [weighted(all.entries()), weighted(selected.entries())];
    });
  },
  async scatter() {
    const layer = await filtered();
    return timed(async () => {
      const axes = { x: { column: "CD4" }, y: { column: "Ki67" } };
      const { all, selected } = await density(layer, { plot: 1, ...axes, width: BINS, height: BINS });
      return [weighted(all.entries()), weighted(selected.entries())];
    });
  },
  tag: () =>
    timed(async () => {
      const rule = { name: "inflamed", table, where: CONDITION, having: "(fraction > 0) & (mean(Ki67) > 0)" };
      const report = await ws.autoTag(rule, { dryRun: true });
      return ["count", "fraction", "mean(Ki67)"].map((name) =>
        total(report.map(({ values }) => values[name])),
      );
    }),
};

const [ms, answer] = await (WORKS[work] as (typeof WORKS)[string])();
await finish({ ms }, answer);
await ws.close();
