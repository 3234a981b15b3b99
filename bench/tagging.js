// Runs 20 rules over 1,000 synthetic images with 100,000 rows, and over ten times that, in a workspace on disk.
// Run `node scripts/build.js library`, then `node bench/tagging.js`. It fails if ten times the work takes over
// 12 times as long, or needs more queries. It also times searches of the tagged images.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { median } from "d3-array";
import { randomLcg } from "d3-random";
import { encodeTiff } from "#dist/src/images/write-tiff.js";
import { openWorkspace } from "#dist/src/index.js";
import { Database } from "#dist/src/tables/engine/database.js";

const COUNTS = [1000, 10_000];
const ROWS_AN_IMAGE = 100;
const RUNS = 5;
const MOST_RATIO = 12;
const SEARCHES = ["tag:margin AND p1*", '"core 12" OR *arg?n'];

/** @type {import("#dist/src/index.js").Rule[]} */
const RULES = [
  { capture: String.raw`P\d+` },
  { capture: "_(core|margin)_" },
  { name: "Annotate", rules: [{ attribute_path: ["image", "roicount"], operation: "lt", value: 1 }] },
  { name: "Large", rules: [{ attribute_path: ["image", "sizex"], operation: "gt", value: 512 }] },
  {
    name: "Early",
    rules: [{ attribute_path: ["image", "name"], operation: "match", value: String.raw`P\d_` }],
  },
  ...["mean", "median", "min", "max", "sum"].flatMap((aggregate, at) =>
    [1, 2, 3].map((level) => ({
      name: `${aggregate} ${level}`,
      table: "cells",
      where: `(CD8 > ${level + at / 10}) & (area > 20)`,
      having: `(count >= 10) & (fraction > 0.65) & (${aggregate}(area) > 21)`,
    })),
  ),
];

let queries = 0;
const { use } = Database.prototype;
Database.prototype.use = /** @type {typeof use} */ (
  /** @this {Database} */
  function (...args) {
    queries++;
    return use.apply(this, args);
  }
);

/** @param {string} folder @param {number} count */
async function makeStudy(folder, count) {
  const bytes = encodeTiff({ width: 8, height: 8, dtype: "uint16", planes: [new Uint16Array(64)] });
  const names = Array.from(
    { length: count },
    (_, at) => `P${at % 50}_${at % 3 ? "core" : "margin"}_${at}.tif`,
  );
  mkdirSync(join(folder, "img"), { recursive: true });
  for (const name of names) writeFileSync(join(folder, "img", name), bytes);
  const random = randomLcg(0.5);
  const rows = Array.from(
    { length: count * ROWS_AN_IMAGE },
    (_, row) =>
      `${names[row % count]},${1 + Math.floor(row / count)},${Math.ceil(100 * random())},${(10 * random()).toFixed(3)}`,
  );
  writeFileSync(join(folder, "cells.csv"), `Image,object_id,area,CD8\n${rows.join("\n")}\n`);
  const ws = await openWorkspace(folder);
  await ws.importImages(join(folder, "img"));
  await ws.populate(join(folder, "cells.csv"));
  return ws;
}

/** @template T @param {() => Promise<T>} work @returns {Promise<[number, T]>} */
async function timed(work) {
  const start = performance.now();
  const result = await work();
  return [(performance.now() - start) / 1000, result];
}

const base = mkdtempSync(join(tmpdir(), "cytolens-bench-"));
const studies = [];
try {
  for (const count of COUNTS) {
    const ws = await makeStudy(join(base, String(count)), count);
    studies.push({ count, ws, runs: /** @type {Record<string, number>[]} */ ([]) });
  }
  // Sizes alternate, so that other load on the machine falls on both. The first round only warms up.
  for (let run = 0; run <= RUNS; run++) {
    for (const { ws, runs } of studies) {
      queries = 0;
      const [seconds, report] = await timed(() => ws.autoTag(RULES));
      /** @type {Record<string, number>} */
      const figures = { seconds, queries, tags: report.filter(({ action }) => action === "added").length };
      [figures.firstSearch] = await timed(() => ws.search("margin"));
      for (const query of SEARCHES) [figures[query]] = await timed(() => ws.search(query));
      await ws.undoAutoTag(report);
      if (run > 0) runs.push(figures);
    }
  }
  console.log(`Median of ${RUNS}, on ${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}`);
  const [small, large] = studies.map(({ count, runs }) => {
    /** @param {string} name */
    const middle = (name) => median(runs, (figures) => figures[name]) ?? 0;
    const [seconds, made] = [middle("seconds"), middle("queries")];
    const searches = ["firstSearch", ...SEARCHES].map(
      (name) => `${name} ${(1000 * middle(name)).toFixed(0)} ms`,
    );
    console.log(
      `${count} images, ${RULES.length} rules: ${seconds.toFixed(2)} s, ${made} queries, ${middle("tags")} tags added`,
    );
    console.log(`  ${searches.join("; ")}`);
    return { seconds, made };
  });
  const ratio = Number(large?.seconds) / Number(small?.seconds);
  console.log(`Ratio ${ratio.toFixed(1)}`);
  if (!(ratio <= MOST_RATIO) || large?.made !== small?.made) process.exitCode = 1;
} finally {
  for (const { ws } of studies) await ws.close();
  rmSync(base, { recursive: true, force: true });
}
