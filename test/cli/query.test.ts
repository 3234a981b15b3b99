import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { names, open, write } from "../catalog/support.js";
import { command } from "../support/kernel.js";
import { scratchFolders } from "../support/scratch.js";

const scratch = scratchFolders();
const CELLS = "Image;id;area µm²;kind\na.tif;9007199254740993;1,5;=T\nb.tif;2;;B\nz.tif;3;-80;B\n";
const folder = () => write(write(scratch(), { "cells.csv": CELLS }), ["img/a.tif", "img/b.tif"]);
const run = (cwd: string, ...args: string[]) =>
  spawnSync(process.execPath, [command, ...args], { cwd, encoding: "utf8" });

test("query prints all rows, or those that meet a condition", () => {
  expect(run(folder(), "query", "cells.csv")).toMatchObject({
    status: 0,
    stdout: "Image,id,area µm²,kind\na.tif,9007199254740993,1.5,'=T\nb.tif,2,NaN,B\nz.tif,3,-80,B\n",
    stderr: "",
  });
  expect(run(folder(), "query", "cells.csv", "--where", "`area µm²` > 0", "--format", "json").stdout).toBe(
    '[\n{"Image":"a.tif","id":9007199254740993,"area µm²":1.5,"kind":"=T"}\n]\n',
  );
});

test("query runs SQL on the table under either name", () => {
  const sql =
    "SELECT kind, count(*) AS n, list(cells.id ORDER BY id) AS ids, NULL AS none, DATE '2024-02-29' AS day FROM cells JOIN t USING (id, kind) WHERE id < 9 GROUP BY kind";
  expect(JSON.parse(run(folder(), "query", "cells.csv", "--sql", sql, "--format", "json").stdout)).toEqual([
    { kind: "B", n: 2, ids: [2, 3], none: null, day: "2024-02-29" },
  ]);
});

test("query fails with a reason and prints nothing", () => {
  const failure = (text: string) => ({ status: 1, stdout: "", stderr: expect.stringContaining(text) });
  expect(run(folder(), "query", "cells.csv", "--where", "knd == 1")).toMatchObject(failure('"kind"'));
  expect(run(folder(), "query", "cells.csv", "--type", "kind=long")).toMatchObject(
    failure('line 2, column "kind"'),
  );
  expect(run(folder(), "query", "cells.csv", "--where", "a", "--sql", "b")).toMatchObject(
    failure("cannot be used with"),
  );
});

test("metadata populate takes omero-metadata's flags", async () => {
  const cwd = folder();
  const populate = (args: string) =>
    run(cwd, ..."metadata populate --file cells.csv --workspace study".split(" "), ...args.split(" "));
  expect(populate("Dataset:1")).toMatchObject({ status: 1, stderr: expect.stringContaining("no workspace") });
  expect([populate("--dry-run").status, existsSync(join(cwd, "study"))]).toEqual([0, false]);
  run(cwd, "import", "img", "-w", "study", "-d", "D");
  expect(populate("Dataset:2").status).toBe(100);
  expect(populate("Dataset:1 -n --table-name dry").stdout).toContain('unknown\tImage\t"z.tif"\t1 row');
  expect(populate("Dataset:1 --allow-nan --batch 1000 --context csv")).toMatchObject({
    status: 0,
    stdout: "cells\t3 rows, 5 columns\n",
    stderr: expect.stringContaining('matches "z.tif"'),
  });
  const { columns } = JSON.parse(populate("Dataset:1 --manual_headers --table-name text --json").stdout);
  expect(columns.map(({ type }: { type: string }) => type)).toEqual(["image", ...Array(4).fill("string")]);
  const ws = await open(join(cwd, "study"));
  expect(names(await ws.tables())).toEqual(["cells", "text"]);
  expect((await (await ws.table("cells")).read([0])).columns).toMatchObject([
    { values: BigInt64Array.of(1n, 2n, -1n) },
  ]);
});

test("metadata populate attaches its files, and has omero-metadata's other contexts", async () => {
  const CONFIG = "defaults: { include: false }\ncolumns: [{ name: kind, clientname: Kind, include: true }]\n";
  const cwd = write(folder(), { "map.yml": CONFIG });
  const populate = (args: string) => run(cwd, ...`metadata populate -w study ${args}`.split(" "));
  run(cwd, "import", "img", "-w", "study", "-d", "D");
  const ws = await open(join(cwd, "study"));
  const [dataset, image] = [await ws.dataset(1), await ws.image("a.tif")];
  const files = async () => (await dataset.annotations()).filter((each) => each.kind === "file");

  for (const [args, reason] of [
    ["Dataset:1", "--file"],
    ["--file cells.csv --attach", "--attach needs an object"],
    ["--context bulkmap", "needs an object"],
    ["Dataset:1 --context deletemap --file cells.csv", "--file is for --context csv"],
    ["Dataset:1 --context bulkmap --fileid 9", "no table with id 9"],
    ["Dataset:1 --file cells.csv --attach --cfg lost.yml", "does not exist"],
    ["Dataset:1 --file cells.csv --attach --type kind=long", 'column "kind"'],
  ] as const)
    expect(populate(args), args).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
  expect(populate("Dataset:1 --file cells.csv --attach --dry-run").status).toBe(0);
  expect([await ws.tables(), await files()]).toEqual([[], []]);

  expect(populate("Dataset:1 --file cells.csv --attach").status).toBe(0);
  expect(populate("Dataset:1 --context bulkmap --cfg map.yml --attach").stdout).toMatch(/^2 maps added/);
  expect(await image.annotations()).toMatchObject([{ kind: "map", pairs: [["Kind", "=T"]] }]);
  const attached = await files();
  expect(attached).toMatchObject([
    { name: "cells.csv", namespace: "openmicroscopy.org/omero/bulk_annotations/raw" },
    { name: "map.yml", namespace: "openmicroscopy.org/omero/bulk_annotations/config" },
  ]);
  expect(new TextDecoder().decode(await dataset.readAttachment("cells.csv"))).toBe(CELLS);
  expect(populate(`Dataset:1 --context bulkmap --fileid 1 --cfgid ${attached[1]?.id}`).stdout).toMatch(
    /^0 maps added, 0 merged, 2 kept/,
  );
  expect(populate("Dataset:1 --context deletemap --cfg map.yml").stdout).toBe("2 maps removed\n");
  expect(await image.annotations()).toEqual([]);
});
