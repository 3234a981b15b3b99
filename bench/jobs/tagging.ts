// tagging FOLDER IMAGES: runs 20 rules over synthetic images with 100 rows each, and searches the result.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openWorkspace, type Rule } from "cytolens";
import { randomLcg } from "d3-random";
import { Database } from "#dist/src/tables/engine/database.js";
import { blankTiff } from "../lib/blank-tiff.js";
import { args, finish, timed } from "../lib/job.js";

const ROWS_AN_IMAGE = 100;

const RULES: Rule[] = [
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

const [folder, count] = [args[0], Number(args[1])];
const names = Array.from({ length: count }, (_, at) => `P${at % 50}_${at % 3 ? "core" : "margin"}_${at}.tif`);
const bytes = blankTiff(8);
mkdirSync(join(folder, "img"));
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
// Starting the engine takes the same time at any size, and would flatter the ratio.
await ws.sql("SELECT 1");

let queries = 0;
const { use } = Database.prototype;
Database.prototype.use = function (this: Database, ...given: Parameters<typeof use>) {
  queries += 1;
  return use.apply(this, given);
} as typeof use;

const [ms] = await timed(() => ws.autoTag(RULES));
const answer = [queries];
const [firstSearch] = await timed(() => ws.search("margin"));
const [search] = await timed(() => ws.search("tag:margin AND p1*"));
await finish({ ms, firstSearch, search }, answer);
await ws.close();
