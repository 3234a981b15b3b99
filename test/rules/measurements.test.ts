import { rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { Database } from "../../src/tables/engine/database.js";
import { importOne, open, write } from "../catalog/support.js";
import { python } from "../support/python.js";
import { scratchFolders } from "../support/scratch.js";
import { passing, study, when } from "./support.js";

const scratch = scratchFolders();
const folder = scratch();
type Numbers = Record<string, number | null>;
let expected: { measured: Record<string, Numbers>; leftOut: number[]; quality: Numbers };
beforeAll(async () => {
  expected = await python("rules/measured_answers.py", folder);
});

const near = (values: Numbers) =>
  Object.fromEntries(
    Object.entries(values).map(([key, value]) => [key, value === null ? null : expect.closeTo(value, 9)]),
  );

test("aggregates equal pandas', without background rows and NaN, in one query", async () => {
  const { ws } = await study(scratch(), Object.keys(expected.measured));
  await ws.populate(join(folder, "cells.csv"));
  const queries = vi.spyOn(Database.prototype, "use");
  onTestFinished(() => queries.mockRestore());
  const having = Object.keys(expected.measured["i0.tif"] ?? {})
    .map((name) => `${name} != -1`)
    .join(" & ");
  const report = await ws.autoTag({ name: "all", table: "cells", where: "area > 50", having });
  expect(report.map(({ name, values }) => [name, values])).toEqual(
    Object.entries(expected.measured).map(([name, values]) => [name, near(values)]),
  );
  // A plain limit is tested on the Arrow column, so only `having` reaches the engine.
  expect(queries).toHaveBeenCalledTimes(1);
  expect(report.notes).toEqual([
    expect.stringContaining(`${expected.leftOut[0]} rows whose image is not known ("elsewhere.tif")`),
    expect.stringContaining(`${expected.leftOut[1]} background rows`),
    expect.stringContaining("no rows for 1 image"),
  ]);

  const tagged = async (more: object) =>
    (await ws.autoTag({ name: "x", table: "cells", ...more }, { dryRun: true })).map(({ name }) => name);
  expect(await tagged({ having: "count == 0" })).toEqual(["i5.tif"]);
  expect(await tagged({ where: "area > 50" })).toEqual(["i0.tif", "i1.tif", "i2.tif", "i3.tif", "i4.tif"]);
  const rich = Object.entries(expected.measured).filter(([, { fraction }]) => (fraction ?? 0) > 0.55);
  expect(await tagged({ where: "area > 50", having: "fraction > 0.55" })).toEqual(rich.map(([name]) => name));
});

test("wells are measured through the Well column, or through their images", async () => {
  const { ws, images } = await study(scratch(), ["a1.tif", "a2.tif", "b.tif"]);
  const plate = await ws.createPlate("p");
  await (await plate.addWell("A1")).add(images.slice(0, 2));
  await (await plate.addWell("B1")).add(images.slice(2));
  await plate.addWell("C1");
  const files = write(scratch(), {
    "wells.csv": "Well,n\nA1,1\nA1,3\nB1,7\n",
    "fields.csv": "Image Name,n\na1.tif,1\na2.tif,3\nb.tif,7\n",
  });
  await ws.populate(join(files, "wells.csv"), { target: plate });
  await ws.populate(join(files, "fields.csv"));
  for (const table of ["wells", "fields"]) {
    const report = await ws.autoTag({ name: table, object: "well", table, having: "sum(n) < 5" });
    expect(report).toMatchObject([
      { type: "well", name: "A1", values: { count: 2, "sum(n)": 4 } },
      { name: "C1", values: { count: 0 } },
    ]);
  }
  // A1's rows could be of either field, so neither counts as empty.
  const byImage = await ws.autoTag({ name: "few", table: "wells", having: "count < 2" });
  expect([byImage.map(({ name }) => name), byImage.notes.join()]).toEqual([
    ["b.tif"],
    expect.stringContaining("did not judge 2 images"),
  ]);
});

test("a table that does not say whose rows it has is refused, until link says so", async () => {
  const { ws } = await study(scratch(), ["a.tif", "b.tif"]);
  const yaml = "- name: x\n  table: t\n  link: {image: sample, imageNames: {01: b.tif}}";
  const files = write(scratch(), { "t.csv": "# header s,l\nsample,n\n01,1\n", "r.yml": yaml });
  await ws.populate(join(files, "t.csv"));
  await expect(ws.autoTag({ name: "x", table: "t" })).rejects.toThrow(/No row of table "t" can be tied/);
  expect(await ws.autoTag(join(files, "r.yml"))).toMatchObject([{ name: "b.tif" }]);
});

test("the attributes for quality control equal SciPy's", async () => {
  const ws = await open();
  await (await importOne(ws, join(folder, "qc.ome.tif"))).addMask(join(folder, "labels.tif"));
  const rules = Object.keys(expected.quality).map((path) => when(`image.${path}`, "ge", 0));
  expect((await ws.autoTag({ name: "qc", rules }))[0]?.values).toEqual(near(expected.quality));
  const channels = [
    when("image.channelnames", "eq", "CD8"),
    when("image.haschannel.CD4", "eq", false),
    when("image.sizec", "eq", 2),
  ];
  expect(await passing(ws, ...channels, when("image.channel.saturatedfraction", "gt", 0.1))).toEqual([
    "qc.ome.tif",
  ]);
});

test("an image whose file is gone keeps its tag, and is noted", async () => {
  const files = scratch();
  const { ws, images } = await study(files, ["a.tif", "b.tif"]);
  await ws.autoTag({ name: "ok", rules: [when("image.saturatedfraction", "lt", 1)] });
  rmSync(join(files, "a.tif"));
  const report = await ws.autoTag({ name: "ok", rules: [when("image.saturatedfraction", "gt", 1)] });
  expect([report, report.notes, await images[0]?.tags()]).toMatchObject([
    [{ name: "b.tif", action: "removed" }],
    [expect.stringContaining('"a.tif"')],
    ["ok"],
  ]);
});
