import { join } from "node:path";
import { compare, type Plan } from "../lib/compare.js";
import { generated, inScratch } from "../lib/data.js";
import { job } from "../lib/processes.js";
import { count, reportFact, reportRatio } from "../lib/report.js";

const ACROSS = 1000;
const CLOSE = { within: 1.5 };
const MOST_MB = 4000;

const WHOLE_STUDY = {
  sql: "SQL: a count and a mean for each slide",
  histogram: "A histogram of all cells and of the selected ones",
  scatter: "A scatter plot, likewise",
  tag: "A tagging rule with a fraction and a mean",
};

/** A million cells on each of 500 slides, or quickly on 20, as Parquet that is attached by reference. */
export function study({ scales, longRuns }: Plan): Promise<void> {
  const slides = scales.length > 1 ? 500 : 20;
  const data = generated("study", slides, ACROSS);
  return inScratch(async (folder) => {
    const attached = await job("study-attach", folder, data, String(slides));
    reportFact(`Attach ${count(slides * ACROSS ** 2)} rows in ${slides} files`, attached.figures);

    const slideIn = (table: string) => () => job("study", folder, "slide", table);
    // The first view of a mask may fill a cache, which would then serve only the other sides.
    await slideIn("stored")();
    const { ours, alone, stored } = await compare(longRuns, {
      ours: slideIn("cells"),
      alone: slideIn("alone"),
      stored: slideIn("stored"),
    });
    reportRatio("Show and filter one slide, against its file attached alone", ours, alone, CLOSE);
    reportRatio("The same, against its rows as a stored table", ours, stored, CLOSE);

    let peak = ours.peakMB ?? 0;
    for (const [work, title] of Object.entries(WHOLE_STUDY)) {
      const sides = {
        ours: () => job("study", folder, work, "cells"),
        bare: () => job("study-duckdb", join(data, "cells"), work),
      };
      // At full size each run takes many seconds.
      const { ours, bare } = await compare(1, sides, 1e-7);
      reportRatio(`${title}, against bare DuckDB`, ours, bare, CLOSE);
      peak = Math.max(peak, ours.peakMB ?? 0);
    }
    reportFact("The most memory of any of these", `${count(peak)} MB`, [
      `at most ${count(MOST_MB)} MB`,
      peak <= MOST_MB,
    ]);
  });
}
