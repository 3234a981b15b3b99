import { join } from "node:path";
import { expect, test } from "vitest";
import type { Image, Rule, Shape } from "../../src/index.js";
import { write } from "../catalog/support.js";
import { scratchFolders } from "../support/scratch.js";
import { corpus, describeShared } from "../support/shared.js";
import { passing, study, tagsByName, when } from "./support.js";

const scratch = scratchFolders();
const point = (style: object = {}): Shape => ({ kind: "point", x: 1, y: 1, ...style });

describeShared("AutoTagger's own rules", () => {
  // The file's signed numbers, as Python's struct.pack(">i", n).hex() spells them.
  const COLORS = {
    Benign_Atrophy: "#000000",
    Seminal_Vesicles: "#1914ffff",
    HGPIN: "#ff7a00ff",
    Corpora: "#ff1000ff",
    Grade_3: "#30ff32ff",
    Grade_4_FG: "#fffa14ff",
    Grade_4_CG: "#fe16ffff",
    Grade_5: "#21ffffff",
    Vessel: "#b5bbfdff",
  };

  test("give each image of a study the tags that it was built for, and follow its ROIs", async () => {
    const colored = Object.entries(COLORS);
    const files = ["N1_S2_Large_2.ome.tif", "N2_Deeper3_34.tif", ...colored.map((_, at) => `c${at}.tif`)];
    const { ws, images } = await study(scratch(), files);
    const [bare, moved, ...others] = images as [Image, Image, ...Image[]];
    await (await ws.createDataset("slides", { into: await ws.createProject("PROSTATE") })).add(bare);
    await (await ws.createDataset("PROSTATE", { into: await ws.createProject("BRAIN") })).add(moved);
    const roi = await moved.addRoi({
      shapes: [point({ text: "other" }), point({ text: "Transferred Annotation" })],
    });
    for (const [at, [, strokeColor]] of colored.entries())
      await others[at]?.addRois([point({ strokeColor: "white" }), point({ strokeColor })]);

    const rules = corpus("rules/omero-autotagger/rules.yml");
    await ws.autoTag(rules);
    expect(await tagsByName(ws)).toEqual({
      "N1_S2_Large_2.ome.tif": ["Annotate", "N1", "PROSTATE", "S2"],
      "N2_Deeper3_34.tif": ["34", "Finished", "N2", "Transferred_ROIs"],
      ...Object.fromEntries(colored.map(([tag], at) => [`c${at}.tif`, [tag, "Finished", `c${at}`].sort()])),
    });
    expect((await ws.autoTag(rules)).run).toBeNull();

    await roi.delete();
    await ws.autoTag(rules);
    expect((await moved.tags()).sort()).toEqual(["34", "Annotate", "N2"]);
  });
});

test("capture rules take the first group, cut at the first dot, and keep to their type", async () => {
  const { ws } = await study(scratch(), ["P01_core.ome.tif", "Zu\u0308rich_07.tif"]);
  const dataset = await ws.createDataset("run_5");
  await ws.autoTag([
    { capture: String.raw`(P\d+)_(\w+)`, format: "{1} of {0}" },
    { capture: String.raw`(P\d+)_(\w+)`, blacklist: ["core"] },
    { capture: String.raw`\.(\w+)$`, include_extension: true },
    { capture: "ome" },
    { capture: "Z[^\\W_]+" },
    { capture: String.raw`_(\d)`, object: "dataset" },
  ]);
  expect(Object.values(await tagsByName(ws))).toEqual([
    ["core of P01", "tif"],
    ["Zürich", "tif"],
  ]);
  expect(await dataset.tags()).toEqual(["5"]);
});

test("unquoted values in YAML keep their spelling", async () => {
  const { ws } = await study(scratch(), ["a_02_2_no_1e3_null.tif"]);
  const folder = write(scratch(), {
    "r.yml": "- capture: '[^_]+'\n  include_extension: No\n  blacklist: [02, no, 1e3, null]\n",
  });
  expect((await ws.autoTag(join(folder, "r.yml"))).map(({ tag }) => tag)).toEqual(["a", "2"]);
});

test("the seven operations compare numbers, and numbers written as text", async () => {
  const { ws, images } = await study(scratch(), ["a.tif", "b.tif", "c.tif", "d.tif"]);
  for (const [at, dose] of ["9", "10.0", "100"].entries()) await images[at]?.addKeyValues({ dose });
  const doses = async (...test: [Parameters<typeof when>[1], string | number | null]) =>
    (await passing(ws, when("image.keyvalue.dose", ...test))).map((name) => name[0]).join("");
  const operations = ["eq", "ne", "gt", "ge", "lt", "le", "match"] as const;
  expect(await Promise.all(operations.map((operation) => doses(operation, 10)))).toEqual([
    "b",
    "acd",
    "c",
    "bc",
    "a",
    "ab",
    "bc",
  ]);
  expect([
    await doses("eq", "10"),
    await doses("gt", "9"),
    await doses("match", "0"),
    await doses("eq", null),
  ]).toEqual(["", "bc", "", "d"]);
  expect(await passing(ws, when("image.SizeX", "eq", "8"), when("image.name", "lt", "b"))).toEqual(["a.tif"]);
});

test("all rules of an entry must hold, and a path through children holds if any child does", async () => {
  const { ws, images } = await study(scratch(), ["both.tif", "one.tif", "none.tif"]);
  await images[0]?.addRois([
    point({ text: "a" }),
    { name: "r", category: "qc", shapes: [point({ strokeColor: "red" })] },
  ]);
  await images[1]?.addRoi(point({ text: "a" }));
  const hasText = when("image.rois.shapes.textValue", "eq", "a");
  expect(await passing(ws, hasText)).toEqual(["both.tif", "one.tif"]);
  for (const red of [-16776961, "#ff0000", 0xff0000ff])
    expect(await passing(ws, hasText, when("image.roi.shape.strokecolor", "eq", red))).toEqual(["both.tif"]);
  expect(await passing(ws, when("image.roi.count", "eq", 1))).toEqual(["one.tif"]);
  expect(
    await passing(ws, when("roi.category", "eq", "qc"), when("roi.image.name", "match", "both")),
  ).toEqual(["r"]);
  await (await ws.createDataset("d")).add(images);
  expect(
    await passing(ws, when("dataset.image.roi.name", "eq", "r"), when("dataset.imagecount", "eq", 3)),
  ).toEqual(["d"]);
});

test.each([
  [
    "- name: x\n  rules:\n    - attribute_path: [image, roicont]\n      operation: lt\n      value: 1",
    /line 4: .*Did you mean "roicount"/,
  ],
  [
    "- name: x\n  rules:\n    - attribute_path: [image, sizex]\n      operation: gte\n      value: 1",
    /line 5: .*Did you mean "g[te]"/,
  ],
  [
    "- name: x\n  rules:\n    - attribute_path: [image, sizex]\n      operation: lt\n      value: 1,5",
    /line 6: .*is a number/,
  ],
  [
    "- name: x\n  rules:\n    - attribute_path: [image, sizex]\n      operation: eq",
    /line 4: "value" is missing/,
  ],
  ["- name: x\n  absolut: no\n  rules: []", /line 3: .*Did you mean "absolute"/],
  ["- name: x\n  table: cell", /line 3: .*Did you mean "cells"/],
  ["- name: x\n  table: cells\n  where: aera > 1", /line 4: .*Did you mean "area"/],
  ["- name: x\n  table: cells\n  having: mean(aera) > 1", /line 4: .*Did you mean "area"/],
  ["- name: x\n  table: cells\n  having: cont > 1", /line 4: .*Did you mean "count"/],
  ["- name: x", /line 2: .*nothing about when/],
  ["- name: x\n  capture: a", /line 2: .*not both/],
  ["- capture: (a", /line 2: .*never closed/],
  ["- capture: (a)\n  format: '{1}'", /line 3: .*1 group/],
  ['- capture: "\\d+"', /line 2: .*single quotes/],
  ["- capture: “a”", /line 2: .*curly quotes/],
  ["- capture: a\n\tobject: image", /line 3: .*indented with a tab/],
])("a faulty rule is refused with its line before anything is applied: %s", async (yaml, message) => {
  const { ws } = await study(scratch(), ["a.tif"]);
  const folder = write(scratch(), { "r.yml": `- capture: a\n${yaml}`, "cells.csv": "Image,area\na.tif,1\n" });
  await ws.populate(join(folder, "cells.csv"));
  await expect(ws.autoTag(join(folder, "r.yml"))).rejects.toThrow(message);
  expect(await tagsByName(ws)).toEqual({ "a.tif": [] });
});

test("a rule from a cell is blamed by its name and field", async () => {
  const { ws } = await study(scratch(), ["a.tif"]);
  await expect(ws.autoTag({ name: "big", rules: [when("image.szex", "gt", 1)] })).rejects.toThrow(
    /Rule "big", rules\[0\].attribute_path\[1\]: .*"sizex"/,
  );
  await expect(ws.autoTag([5 as unknown as Rule])).rejects.toThrow(/Rule 1/);
});

test("files give the same tags however an editor saved them", async () => {
  const { ws } = await study(scratch(), ["µm_Zürich.tif"]);
  const text =
    "---\n- capture: '[^_]+'\n  author: lab\n  blacklist: &skip\n    - Zürich\n- capture: Z.*\n  blacklist: *skip\n";
  const forms = [
    `\ufeff${text.replaceAll("\n", "\r\n")}`,
    text.normalize("NFD"),
    ["```yaml", text.replaceAll(" ", "\u00a0"), "```"].join("\n"),
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(text, "latin1"),
  ];
  for (const form of forms) {
    const report = await ws.autoTag(join(write(scratch(), { "r.yml": form }), "r.yml"), { dryRun: true });
    expect([report.map(({ tag }) => tag), report.notes]).toEqual([
      ["µm"],
      [expect.stringContaining('"author"')],
    ]);
  }
});
