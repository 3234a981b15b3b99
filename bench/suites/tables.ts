import { join } from "node:path";
import { compare, type Plan } from "../lib/compare.js";
import { conditions, generated, inScratch } from "../lib/data.js";
import { job, peer } from "../lib/processes.js";
import { reportRatio } from "../lib/report.js";

type Files = Record<"csv" | "hdf5" | "workspace", string>;

function withTable(scale: number, decimals: string, work: (files: Files) => Promise<void>): Promise<void> {
  const folder = generated("table", scale * 1_000_000, decimals);
  const [csv, hdf5] = [join(folder, "cells.csv"), join(folder, "cells.h5")];
  return inScratch(async (workspace) => {
    await job("store-table", csv, workspace);
    await work({ csv, hdf5, workspace });
  });
}

export async function filter({ runs, scales }: Plan): Promise<void> {
  for (const scale of scales) {
    const asked = conditions(scale === 1 ? 22 : 8);
    await withTable(scale, "3", async ({ hdf5, workspace }) => {
      const { pytables, wasm, native } = await compare(scale === 1 ? runs : 1, {
        pytables: () => peer("where_list", hdf5, ...asked),
        wasm: () => job("where-list", workspace, "wasm", ...asked),
        native: () => job("where-list", workspace, "native", ...asked),
      });
      reportRatio(`\`getWhereList\`, ${scale}M rows, WASM`, wasm, pytables, { faster: 6 });
      reportRatio(`\`getWhereList\`, ${scale}M rows, native`, native, pytables, { faster: 15 });
    });
  }
}

export async function load({ runs, scales }: Plan): Promise<void> {
  const [condition = ""] = conditions(1);
  type Figure = "ms" | "processMs";
  for (const [scale, decimals] of [[1, "full"] as const, ...scales.map((scale) => [scale, "3"] as const)]) {
    await withTable(scale, decimals, async ({ csv, workspace }) => {
      const { pandas, ...ours } = await compare(scale === 1 ? runs : 1, {
        pandas: () => peer<Figure>("read_csv", csv, condition),
        populateWasm: () => job<Figure>("populate", csv, "wasm", condition),
        populateNative: () => job<Figure>("populate", csv, "native", condition),
        wasm: () => job<Figure>("reopen", workspace, "wasm", condition),
        native: () => job<Figure>("reopen", workspace, "native", condition),
      });
      const table = `${scale}M rows, ${decimals === "full" ? "17 digits" : "3 decimals"}`;
      reportRatio(`\`populate\`, ${table}, WASM`, ours.populateWasm, pandas, { within: 2.5 });
      reportRatio(`\`populate\`, ${table}, native`, ours.populateNative, pandas, { faster: 1 });
      for (const [engine, reopened, target] of [
        ["WASM", ours.wasm, { within: 1.25 }],
        ["native", ours.native, { faster: 3 }],
      ] as const) {
        reportRatio(`Reopen and filter, ${table}, ${engine}`, reopened, pandas, target);
        const whole = [{ ms: reopened.processMs }, { ms: pandas.processMs }] as const;
        reportRatio(`Reopen and filter, ${table}, ${engine}, whole process`, ...whole, target);
      }
    });
  }
}
