import { join } from "node:path";
import { expect, test } from "vitest";
import { internals } from "../../src/common/internals.js";
import { type Previewable, preview } from "../../src/common/preview.js";
import type { Image, Workspace } from "../../src/index.js";
import { open, write } from "../catalog/support.js";
import { scratchFolders } from "../support/scratch.js";
import { passing, study, tagsByName, when } from "./support.js";

const scratch = scratchFolders();
const named = (pattern: string) => ({ name: "pick", rules: [when("image.name", "match", pattern)] });

function countCommits(ws: Workspace): () => number {
  let count = 0;
  ws[internals].store.subscribe(() => count++);
  return () => count;
}

test("a dry run changes nothing, a run is one commit, and a second run makes none", async () => {
  const { ws } = await study(scratch(), ["a.tif", "b.tif"]);
  const commits = countCommits(ws);
  const rules = [{ capture: ".+" }, named("a")];
  const dry = await ws.autoTag(rules, { dryRun: true });
  expect(commits()).toBe(0);
  const report = await ws.autoTag(rules);
  expect([...report]).toEqual([...dry]);
  expect(report[1]).toEqual({
    type: "image",
    id: 1,
    name: "a.tif",
    tag: "pick",
    action: "added",
    rule: "pick",
    holds: true,
    values: { name: "a.tif" },
  });
  expect((await (report as unknown as Previewable)[preview]()).table?.rows[1]).toEqual([
    "a.tif",
    "pick",
    "added",
    'name = "a.tif"',
  ]);
  expect((await ws.autoTag(rules)).map(({ action }) => action)).toEqual(["kept", "kept", "kept"]);
  expect(commits()).toBe(1);
});

test("absolute removes only what its rule put there, unless asked", async () => {
  const { ws, images } = await study(scratch(), ["a.tif", "b.tif", "c.tif", "pick.tif"]);
  await images[1]?.addTag("pick");
  await ws.autoTag([{ capture: "pick" }, named("a|c")]);
  await images[2]?.addTag("pick");
  const actions = async (...args: Parameters<Workspace["autoTag"]>) =>
    (await ws.autoTag(...args)).map(({ name, action }) => `${name} ${action}`);
  expect(await actions({ ...named("z"), absolute: false })).toEqual([
    "a.tif kept",
    "b.tif kept",
    "c.tif kept",
    "pick.tif kept",
  ]);
  expect(await actions(named("z"))).toEqual(["a.tif removed", "b.tif kept", "c.tif kept", "pick.tif kept"]);
  expect(await actions(named("z"), { removeManual: true })).toEqual([
    "b.tif removed",
    "c.tif removed",
    "pick.tif kept",
  ]);
});

test("entries of one name are alternatives, and rules that read tags settle in one run", async () => {
  const { ws } = await study(scratch(), ["a.tif", "b.tif", "c.tif"]);
  const rules = [
    { name: "left", rules: [when("image.hastag.next", "eq", false)] },
    { name: "next", rules: [when("image.tag", "eq", "pick")] },
    named("a"),
    named("b"),
  ];
  await ws.autoTag(rules);
  expect(Object.values(await tagsByName(ws))).toEqual([["next", "pick"], ["next", "pick"], ["left"]]);
  expect((await ws.autoTag(rules)).run).toBeNull();
  await expect(ws.autoTag({ name: "odd", rules: [when("image.hastag.odd", "eq", false)] })).rejects.toThrow(
    /never settle/,
  );
});

test("a run is undone from a later opening, with authors restored and later edits left alone", async () => {
  const folder = write(scratch(), ["a.tif", "b.tif", "c.tif"]);
  const first = await open(folder, { author: "ada" });
  const [a, , c] = (await first.importImages(folder)) as unknown as Image[];
  await a?.addTag("pick");
  const before = await a?.annotations();
  const { run } = await first.autoTag(named("b|c"), { removeManual: true });
  await c?.addTag("pick");
  const unchanged = await first.autoTag(named("b|c"));
  await first.close();

  const ws = await open(folder, { access: "read-annotate", author: "bo" });
  expect(await ws.undoAutoTag(unchanged)).toEqual([]);
  expect((await ws.undoAutoTag()).map(({ name, action }) => `${name} ${action}`)).toEqual([
    "b.tif removed",
    "a.tif added",
  ]);
  expect(await tagsByName(ws)).toEqual({ "a.tif": ["pick"], "b.tif": [], "c.tif": ["pick"] });
  expect(await (await ws.image("a")).annotations()).toEqual(before);
  await expect(ws.undoAutoTag(run)).rejects.toThrow(/no run to undo/);
});

test("only the last 20 runs are kept", async () => {
  const { ws } = await study(scratch(), ["a.tif"]);
  for (let run = 0; run < 21; run++) await ws.autoTag(named(run % 2 ? "z" : "a"));
  await expect(ws.undoAutoTag(1)).rejects.toThrow(/last 20. These can be undone: 2, 3/);
});

test("predicates and registered attributes may be async and may use the workspace", async () => {
  const { ws, images } = await study(scratch(), ["a.tif", "b.tif"]);
  async function seen(image: Image) {
    await image.addComment("looked at");
    return image.name === "b.tif";
  }
  let calls = 0;
  await ws.registerAttribute("image", "firstPixel", async (image) => {
    calls++;
    return Number((await image.readPlane()).data[0]) + image.id;
  });
  await ws.autoTag([
    seen,
    { name: "low", rules: [when("image.firstpixel", "le", 2)] },
    { name: "high", rules: [when("image.first_pixel", "gt", 2)], predicate: () => true },
  ]);
  expect([await tagsByName(ws), calls]).toEqual([{ "a.tif": ["low"], "b.tif": ["high", "seen"] }, 2]);

  await images[0]?.addRoi({ kind: "rectangle", x: 0, y: 0, width: 2, height: 3 });
  await ws.registerAttribute("shape", "area", (shape) =>
    shape.kind === "rectangle" ? shape.width * shape.height : null,
  );
  expect(await passing(ws, when("image.roi.shape.area", "eq", 6))).toEqual(["a.tif"]);
});

test("a predicate that fails or forgets to answer changes nothing", async () => {
  const { ws } = await study(scratch(), ["a.tif"]);
  const run = (predicate: () => unknown) =>
    ws.autoTag([{ capture: "a" }, { name: "x", predicate: predicate as () => boolean }]);
  await expect(run(() => Promise.reject(new Error("boom")))).rejects.toThrow(
    /rule "x" failed on "a.tif": boom/,
  );
  await expect(run(() => {})).rejects.toThrow(/true or false/);
  await expect(ws.autoTag([() => true])).rejects.toThrow(/without a name/);
  expect(await tagsByName(ws)).toEqual({ "a.tif": [] });
});

test("saved rules outlive the opening, are replaced by name, and run by default", async () => {
  const folder = write(scratch(), { "cells.csv": "Image,area\none,5\ntwo,50\n" });
  const first = await open(folder);
  const [a, b] = (await first.importImages(
    join(write(folder, ["img/a.tif", "img/b.tif"]), "img"),
  )) as unknown as [Image, Image];
  await first.populate(join(folder, "cells.csv"));
  const rule = {
    name: "big",
    table: "cells",
    link: {
      imageNames: new Map([
        ["one", a],
        ["two", b],
      ]),
    },
  };
  await first.saveRule({ ...rule, where: "area > 1" });
  await first.saveRule({ ...rule, where: "area > 10" });
  await first.saveRule({ capture: "a" });
  await expect(first.saveRule({ ...rule, where: "aera > 1" })).rejects.toThrow(/"area"/);
  await expect(first.saveRule({ name: "f", predicate: () => true } as never)).rejects.toThrow(
    /function cannot be saved/,
  );

  const ws = await open(folder);
  expect(await ws.savedRules()).toEqual([
    { ...rule, where: "area > 10", link: { imageNames: { one: 1, two: 2 } } },
    { capture: "a" },
  ]);
  await ws.autoTag();
  expect(await tagsByName(ws)).toEqual({ "a.tif": ["a"], "b.tif": ["big"] });
  expect([await ws.deleteRule("big"), await ws.deleteRule("a"), await ws.deleteRule("a")]).toEqual([
    true,
    true,
    false,
  ]);
  await expect(ws.autoTag()).rejects.toThrow(/no saved rules/);
});

test("within limits a run, and a read-only workspace allows only a dry one", async () => {
  const folder = write(scratch(), ["a.tif", "b.tif"]);
  const ws = await open(folder);
  const images = await ws.importImages(folder);
  await (await ws.createDataset("d")).add(images.slice(1));
  expect(await ws.autoTag({ capture: ".+" }, { within: "Dataset:1" })).toMatchObject([{ tag: "b" }]);
  const reader = await open(folder, { access: "read-only" });
  expect(await reader.autoTag({ capture: "a" }, { dryRun: true })).toHaveLength(1);
  await expect(reader.autoTag({ capture: "a" })).rejects.toThrow(/read-only/);
});
