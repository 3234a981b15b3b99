import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openWorkspace, view } from "../../../src/index.js";
import { python } from "../../support/python.js";
import { scratchFolders } from "../../support/scratch.js";
import { writeStudy } from "../../support/study.js";

import { box, NINE, opener, ROWS } from "../nine.js";

const scratch = scratchFolders();
const open = opener(scratch);

describe("a result", () => {
  test("is kept as a gate, also for another process, and can be narrowed", async () => {
    const folder = scratch();
    const { image, files } = writeStudy(folder, NINE, ...ROWS);
    let ws = await openWorkspace(join(folder, "study"));
    let viewer = await ws.view((await ws.importImages(image))[0], files);
    await expect(viewer.saveGate("none")).rejects.toThrow("Nothing is selected");
    await viewer.filter("v > 20");
    await viewer.lasso(box(0, 0, 30, 19));
    await viewer.saveGate("upper");
    await viewer.colorBy("kind", { colors: { T: "red" } });
    await viewer.setCamera({ x: 4, width: 12 });
    const saved = await viewer.saveView("figure 1");
    await viewer.saveView("draft");
    await viewer.deleteView("draft");
    await expect(viewer.deleteView("draft")).rejects.toThrow('There is no view "draft"');
    expect(await viewer.views()).toEqual(["figure 1"]);
    await ws.close();

    ws = await openWorkspace(join(folder, "study"), { access: "read-only" });
    viewer = await ws.view("a", { table: "cells" });
    await viewer.applyGate("upper");
    await viewer.filter('kind == "B"');
    expect(await viewer.selectedIds()).toEqual([4, 6]);
    await expect(viewer.applyGate("uper")).rejects.toThrow('Did you mean "upper"?');
    await expect(viewer.assign("type", "x")).rejects.toThrow("read-only");
    await viewer.restoreView("figure 1");
    expect(await viewer.saveView()).toEqual(saved);
    expect(await viewer.selectedIds()).toEqual([3, 4, 6]);
    await ws.close();
  });

  test("is written as a category, which undo takes back step by step", async () => {
    const viewer = await open();
    const written = async () => (await viewer.table?.toArrow())?.getChild("type")?.toJSON();
    await viewer.filter("v > 60");
    expect(await viewer.assign("type", "T cell")).toBe(3);
    await viewer.pick([7, 1]);
    await viewer.assign("type", "B cell");
    expect(await written()).toEqual(["T cell", "T cell", "B cell", "", "", "", "", "", "B cell"]);
    await expect(viewer.assign("v", "x")).rejects.toThrow("of type double");
    await viewer.undo();
    expect(await written()).toEqual(["T cell", "T cell", "T cell", "", "", "", "", "", ""]);
    await viewer.colorBy("type");
    await viewer.undo();
    expect(await written()).toBeUndefined();
    expect((await viewer.saveView()).color).toBeNull();
    expect(await viewer.undo()).toBe(false);
  });

  test("is not undone over someone else's change", async () => {
    const viewer = await open();
    await viewer.pick([1]);
    await viewer.assign("type", "mine");
    await viewer.table?.addColumn("type", Array(9).fill("theirs"), { replace: true });
    await expect(viewer.undo()).rejects.toThrow("has changed since");
  });

  test("is exported as rows", async () => {
    const [viewer, path] = [await open(), join(scratch(), "out.csv")];
    await expect(viewer.exportRows(path)).rejects.toThrow("Nothing is selected");
    await viewer.filter("v > 70");
    await viewer.exportRows(path);
    expect(await python("viewer/oracle.py", "query", path, "")).toMatchObject([
      { label: 9, v: 90 },
      { label: 8, v: 80 },
    ]);
    expect(readFileSync(path, "utf8")).toContain("label,v,kind");
  });
});

describe("two viewers", () => {
  test("share camera and selection both ways, until they are parted", async () => {
    const { image, files } = writeStudy(scratch(), NINE, ...ROWS);
    const ws = await openWorkspace();
    await ws.importImages(image);
    const [one, other] = [await ws.view("a", files), await ws.view("a", files)];
    await one.filter("v > 70");
    const part = await one.sync(other);
    expect(await other.selectedIds()).toEqual([8, 9]);
    await other.pick([1]);
    await other.setCamera({ x: 5 });
    expect([await one.selectedIds(), (await one.camera()).x]).toEqual([[1], 5]);
    await Promise.all([one.filter("v < 20"), other.filter("v > 80")]);
    expect([await one.selectedIds(), await other.selectedIds()]).toEqual([[9], [9]]);
    await other.pick([1]);
    await one.selection();
    part();
    await one.pick([2]);
    expect(await other.selectedIds()).toEqual([1]);
    await ws.close();
  });

  test.each(["a row", "a ring"])(
    "in %s keep all changes that are made at once, in their order",
    async (form) => {
      const { image, files } = writeStudy(scratch(), NINE, ...ROWS);
      const ws = await openWorkspace();
      await ws.importImages(image);
      const all = [
        await ws.view("a", files),
        await ws.view("a", files),
        await ws.view("a", { mask: files.mask }),
      ];
      const [a, b, c] = all;
      await a.sync(b);
      await b.sync(c);
      if (form === "a ring") await c.sync(a);
      const selected = () => Promise.all(all.map((each) => each.selectedIds()));
      const add = { combine: "add" } as const;
      await Promise.all([
        a.pick([1]),
        b.pick([2], add),
        a.pick([3], add),
        b.pick([1], { combine: "subtract" }),
      ]);
      expect(await selected()).toEqual(Array(3).fill([2, 3]));
      await Promise.all([a.pick([4]), c.pick([5], add), a.pick([6], add)]);
      expect(await selected()).toEqual(Array(3).fill([4, 5, 6]));
      await Promise.all([
        a.setSelection([]),
        b.filter("v > 50"),
        a.select("low", { kind: "condition", condition: "v < 80" }),
      ]);
      expect(await selected()).toEqual(Array(3).fill([6, 7]));
      await ws.close();
    },
  );

  test("of different tables exchange objects, but only those of one mask", async () => {
    const { image, files } = writeStudy(scratch(), NINE, ...ROWS);
    const [one, other] = [await view(image, files), await view(image, { mask: files.mask })];
    await one.sync(other);
    await one.filter("v > 70");
    expect(await other.selectedIds()).toEqual([8, 9]);
    await one.table?.addColumn("v", [90, 0, 0, 0, 0, 0, 0, 0, 90], { replace: true });
    await expect.poll(() => other.selectedIds()).toEqual([1, 9]);
    await expect(one.sync(await open())).rejects.toThrow("{ selection: false }");
  });

  test("without a workspace do not see each other's columns", async () => {
    const [one, other] = [
      await open({ ids: [[1, 2]] }, ["label,v", "1,1", "2,0"]),
      await open({ ids: [[1, 2]] }, ["label,v", "1,0", "2,1"]),
    ];
    await one.filter("v > 0");
    await other.filter("v > 0");
    await one.close();
    await other.filter("v >= 1");
    expect(await other.selectedIds()).toEqual([2]);
    await expect(one.selectedIds()).rejects.toThrow("closed");
  });
});
