import { cpus, loadavg, totalmem } from "node:os";
import { Argument, program } from "commander";
import type { Plan } from "./lib/compare.js";
import { clearScratch } from "./lib/data.js";
import { heading, misses } from "./lib/report.js";
import { attempts } from "./lib/steal.js";
import { acquire, acquireView } from "./suites/acquire.js";
import { importing, rois, tagging } from "./suites/catalog.js";
import { firstView } from "./suites/first-view.js";
import { overview, read } from "./suites/flat-slide.js";
import { frames, panes } from "./suites/frames.js";
import { highlight } from "./suites/highlight.js";
import { layers } from "./suites/layers.js";
import { measure } from "./suites/measure.js";
import { native } from "./suites/native.js";
import { phenotypes } from "./suites/phenotypes.js";
import { remote } from "./suites/remote.js";
import { run } from "./suites/run.js";
import { slide } from "./suites/slide.js";
import { study } from "./suites/study.js";
import { filter, load } from "./suites/tables.js";

const SUITES: Record<string, (plan: Plan) => Promise<void>> = {
  overview,
  read,
  filter,
  load,
  measure,
  highlight,
  frames,
  panes,
  layers,
  phenotypes,
  "first-view": firstView,
  slide,
  remote,
  native,
  study,
  acquire,
  "acquire-view": acquireView,
  run,
  import: importing,
  tagging,
  rois,
};

program
  .name("npm run bench --")
  .description("Runs Cytolens and its peers side by side. docs/internals/performance.md has the method.")
  .addArgument(
    new Argument("[names...]", "the benchmarks to run; by default all").choices(Object.keys(SUITES)),
  )
  .option("--quick", "one run of each, and none at ten times the size")
  .option("--runs <count>", "so many runs of each, and none at ten times the size", Number)
  .parse();

// Playwright would only close its browser, and the next benchmark would start.
process.once("SIGTERM", () => process.exit(143));

clearScratch();
// Every run starts cold. The one benchmark of the cache turns it on for itself.
process.env.CYTOLENS_CACHE_SIZE = "0";
const { quick, runs = quick ? 1 : undefined } = program.opts<{ quick?: true; runs?: number }>();
if (runs !== undefined && !(Number.isInteger(runs) && runs > 0))
  program.error("--runs takes a whole number from 1.");
const plan: Plan = { runs: runs ?? 5, scales: runs ? [1] : [1, 10], longRuns: runs ?? 3 };
console.log(
  `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}, ` +
    `load average ${loadavg()[0]?.toFixed(1)}`,
);
for (const name of program.args.length > 0 ? program.args : Object.keys(SUITES)) {
  heading(name);
  await SUITES[name]?.(plan).catch((error) => {
    console.error(error);
    process.exitCode = 1;
  });
}
console.log(`\nKept ${attempts.kept} runs, and repeated ${attempts.repeated} that the host disturbed.`);
console.log(`\n${misses.length === 0 ? "Every target holds." : `Missed:\n- ${misses.join("\n- ")}`}`);
