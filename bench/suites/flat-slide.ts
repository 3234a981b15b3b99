import { join } from "node:path";
import { compare, type Plan, type Sample } from "../lib/compare.js";
import { conditions, generated, inScratch } from "../lib/data.js";
import { job, peer } from "../lib/processes.js";
import { reportRatio } from "../lib/report.js";

const SIDE = 16_384;
const [CONDITION = ""] = conditions(1);

/** Its memory is left out, since Cytolens works in a second process. */
async function wholeProcess(script: string, table: string, scratch: string): Promise<Sample> {
  const args = [generated("flat_slide", SIDE), table, CONDITION, join(scratch, "overview.png")];
  const { figures, answer } = await peer<"processMs">(script, ...args);
  return { figures: { ms: figures.processMs }, ...(answer && { answer }) };
}

/** The last of so many processes in a row, which start from an empty cache. */
function lastOf(processes: number, table: string): Promise<Sample> {
  return inScratch(async (scratch) => {
    for (let done = 1; done < processes; done++) await wholeProcess("overview_cytolens", table, scratch);
    return wholeProcess("overview_cytolens", table, scratch);
  });
}

export async function overview({ runs }: Plan): Promise<void> {
  for (const [format, table] of [
    ["CSV", "cells.csv"],
    ["Parquet", "cells.parquet"],
  ] as const) {
    const { script, first, second } = await compare(runs, {
      script: () => inScratch((scratch) => wholeProcess("overview", table, scratch)),
      first: () => lastOf(1, table),
      second: () => lastOf(2, table),
    });
    reportRatio(`Overview and filter, table in ${format}, first process`, first, script, { within: 1.5 });
    reportRatio("The same, in a second process", second, script, { within: 0.75 });
  }
}

export async function read({ runs }: Plan): Promise<void> {
  const folder = generated("flat_slide", SIDE);
  for (const [format, name, within] of [
    ["Parquet", "cells.parquet", 5],
    ["CSV", "cells.csv", 3],
  ] as const) {
    const file = join(folder, name);
    const { polars, ours } = await compare(runs, {
      polars: () => peer("read_table", file, "polars", CONDITION),
      ours: () => job("populate", file, "wasm", CONDITION),
    });
    reportRatio(`\`populate\` and \`toArrow\`, ${format}, against Polars`, ours, polars, { within });
  }
  for (const [what, name] of [
    ["8,192² image, LZW strips", "lzw.tif"],
    ["8,192² image, deflate strips", "deflate.tif"],
    ["16,384² mask, deflate tiles", "mask.tif"],
  ] as const) {
    const file = join(folder, name);
    const sides = { tifffile: () => peer("read_plane", file), ours: () => job("read-plane", file) };
    const { tifffile, ours } = await compare(runs, sides);
    reportRatio(`\`readPlane\`, ${what}, against tifffile`, ours, tifffile, { within: 1.2 });
  }
}
