import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { type Image, openWorkspace } from "../../src/index.js";
import { open, write } from "../catalog/support.js";
import { command } from "../support/kernel.js";
import { scratchFolders } from "../support/scratch.js";

const folder = scratchFolders()();
const run = (args: string, workspace = ".") =>
  spawnSync(process.execPath, [command, ...args.split(" "), "--workspace", workspace], {
    cwd: folder,
    encoding: "utf8",
  });
const printed = (args: string) => run(args).stdout;

beforeAll(async () => {
  write(write(folder, ["img/a_x.tif", "img/b.tif"]), {
    "rules.yml":
      "- capture: _(.)\n- name: second\n  rules: [{attribute_path: [image, twice], operation: eq, value: 4}]",
    "own.mjs": 'export default (ws) => ws.registerAttribute("image", "twice", (image) => 2 * image.id);',
    "notes.csv": "Image Name,drug\na_x.tif,taxol\n",
    "map.yml": "defaults: {include: no}\ncolumns: [{name: drug, include: yes}]",
  });
  const ws = await openWorkspace(folder, { author: "ada" });
  const target = await ws.createDataset("d");
  const image = (await ws.importImages(join(folder, "img"), { into: target }))[0] as Image;
  await ws.populate(join(folder, "notes.csv"), { target });
  await image.measure(await image.addMask(join(folder, "img/b.tif")));
  await image.addRoi({ name: "fold", shapes: [{ kind: "point", x: 1, y: 1 }] });
  await target.addKeyValues({ lab: "one\ntwo" }, { namespace: "site/a" });
  await ws.close();
});

test("tag reports, applies and undoes rules, and search finds the tags", () => {
  expect(run("tag rules.yml")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("rules.yml, line 3"),
  });
  const lines = 'Image:1\ta_x.tif\tx\tadded\tmatch = "_x"\nImage:2\tb.tif\tsecond\tadded\ttwice = 4\n';
  expect(printed("tag rules.yml --attributes own.mjs --dry-run")).toBe(lines);
  expect(run("tag rules.yml --attributes own.mjs")).toMatchObject({
    status: 0,
    stdout: lines,
    stderr: expect.stringContaining("--undo 1"),
  });
  expect(printed("search tag:second OR name:d")).toBe("Dataset:1\td\nImage:2\tb.tif\n");
  expect(JSON.parse(printed("tag --undo --json")).entries).toMatchObject([
    { action: "removed" },
    { action: "removed" },
  ]);
});

test("metadata makes, lists and removes key-value pairs", () => {
  expect(printed("metadata bulkmap Dataset:1 --cfg map.yml")).toBe("1 map added, 0 merged, 0 kept\n");
  expect(printed("metadata mapanns Image:1 --report")).toMatch(
    /^MapAnnotation:2\n {2}ns: .*bulk_annotations\n.*\n {4}drug=taxol\n$/s,
  );
  expect(printed("metadata allanns Roi:1 --parents --nsre site/. --report")).toMatch(
    /^MapAnnotation:1\n {2}on: Dataset:1\n.*lab=one two\n$/s,
  );
  expect(printed("metadata deletemap Dataset:1")).toBe("1 map removed\n");
});

test("metadata describes an image and tells its kinds of table apart", () => {
  expect(printed("metadata summary Image:1")).toMatch(
    /^Image:1\n-------\nName: a_x.tif\nRoi count: 1\nBulk annotations: 0\nMeasurement tables: 1\nParent: Dataset:1\n/,
  );
  expect(printed("metadata original Image:1")).toMatch(
    /^\[GlobalMetadata\]\n.*\[SeriesMetadata\]\n.*SizeX=8\n/s,
  );
  expect([
    printed("metadata bulkanns Image:1 --parents"),
    printed("metadata measures Image:1 --parents"),
  ]).toEqual(["Table:1\n", "Table:2\n"]);
});

test("metadata sets pixel sizes, deletes ROIs and tests tables", async () => {
  for (const args of ["metadata pixelsize Dataset:1 --x 345 --y 345 --unit nm", "metadata testtables"])
    expect(run(args)).toMatchObject({ status: 0, stdout: "" });
  expect(printed("metadata rois Dataset:1 --delete")).toBe("Roi:1\n");
  const ws = await open(folder);
  const image = await ws.image(1);
  expect([image.pixelSize, await image.rois(), (await ws.tables()).length]).toEqual([
    { x: 0.345, y: 0.345 },
    [],
    2,
  ]);
});

test("a missing object exits with 100, and a missing workspace is not created", () => {
  expect(run("metadata summary Image:99").status).toBe(100);
  expect(run("metadata testtables", "typo")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("no workspace"),
  });
  expect(existsSync(join(folder, "typo"))).toBe(false);
});
