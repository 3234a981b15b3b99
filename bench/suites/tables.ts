import { join } from "node:path";
import { compare, type Plan } from "../lib/compare.js";
import { conditions, generated, inScratch } from "../lib/data.js";
import { job, peer } from "../lib/processes.js";
import { reportRatio, reportRatios } from "../lib/report.js";

type Files = Record<"csv" | "hdf5" | "feather" | "workspace", string>;
type Figure = "ms" | "processMs" | "firstMs" | "filterMs";

function withTable(scale: number, work: (files: Files) => Promise<void>): Promise<void> {
  const folder = generated("table", scale * 1_000_000, 3);
  const [csv, hdf5, feather] = [
    join(folder, "cells.csv"),
    join(folder, "cells.h5"),
    join(folder, "cells.feather"),
  ];
  return inScratch(async (workspace) => {
    await job("store-table", csv, workspace);
    await work({ csv, hdf5, feather, workspace });
  });
}

export async function filter({ runs, scales }: Plan): Promise<void> {
  for (const scale of scales) {
    const limits = conditions(scale === 1 ? 22 : 8);
    await withTable(scale, async ({ hdf5, feather, workspace }) => {
      // Plain limits need no engine, and arithmetic does.
      for (const asked of [limits, limits.map((condition) => condition.replace("area", "area + CD8"))]) {
        const frame = (library: string) => async () => {
          const { figures, answer = [] } = await peer<Figure>("read_table", feather, library, ...asked);
          return { figures: { ...figures, ms: figures.filterMs }, answer };
        };
        const { wasm, native, ...peers } = await compare(scale === 1 ? runs : 1, {
          PyTables: () => peer("where_list", hdf5, ...asked),
          pandas: frame("pandas"),
          Polars: frame("polars"),
          wasm: () => job("where-list", workspace, "wasm", ...asked),
          native: () => job("where-list", workspace, "native", ...asked),
        });
        const work = `\`getWhereList\`, ${scale}M rows`;
        if (asked === limits) {
          reportRatios(`${work}, limits`, wasm, peers);
          reportRatio("The same against PyTables", wasm, peers.PyTables, { faster: 15 });
        } else {
          reportRatios(`${work}, arithmetic, WASM`, wasm, peers);
          reportRatios(`${work}, arithmetic, native`, native, peers);
        }
      }
    });
  }
}

export async function load({ runs, scales }: Plan): Promise<void> {
  const [condition = ""] = conditions(1);
  for (const scale of scales) {
    await withTable(scale, async ({ csv, feather, workspace }) => {
      const read = (file: string, library: string) => () =>
        peer<Figure>("read_table", file, library, condition);
      const { ours, ...peers } = await compare(scale === 1 ? runs : 1, {
        pandas: read(csv, "pandas"),
        Polars: read(csv, "polars"),
        ours: () => job<Figure>("populate", csv, "wasm", condition),
      });
      reportRatios(`\`populate\` and \`toArrow\`, CSV of ${scale}M rows`, ours, peers);
      const { reopened, pandas, Polars } = await compare(scale === 1 ? runs : 1, {
        pandas: read(feather, "pandas"),
        Polars: read(feather, "polars"),
        reopened: () => job<Figure>("reopen", workspace, "wasm", condition),
      });
      const work = `Reopen and filter, ${scale}M rows`;
      reportRatios(work, reopened, {
        pandas: { ...pandas, ms: pandas.firstMs },
        Polars: { ...Polars, ms: Polars.firstMs },
      });
      reportRatios(
        `${work}, whole process`,
        { ms: reopened.processMs },
        {
          pandas: { ms: pandas.processMs },
          Polars: { ms: Polars.processMs },
        },
      );
    });
  }
}
