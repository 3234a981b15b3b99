import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ImageColumn, LongColumn, openWorkspace, view } from "../../../src/index.js";
import { scratchFolders } from "../../support/scratch.js";
import { collectWarnings, writeImage, writeMask, writeText } from "../../support/study.js";

const scratch = scratchFolders();

/** Three images with one layout of objects, so that only `v` tells their rows apart. */
async function exported(name: string) {
  const folder = scratch();
  const ws = await openWorkspace();
  const dataset = await ws.createDataset("D");
  const paths = ["a", "b", "c"].map((stem) => writeImage(join(folder, `${stem}.tif`), 10, 10));
  await ws.importImages(paths, { into: dataset });
  const rows = writeText(join(folder, "rows.csv"), "Image,label,v", "a,1,10", "b,1,20", "c,1,30");
  await (await ws.populate(rows, { target: dataset })).export(join(folder, name));
  return { ws, paths, table: join(folder, name), mask: writeMask(join(folder, "m.tif"), { ids: [[1]] }) };
}

describe.each(["cells.parquet", "cells.arrow", "cells.csv"])("the ids of another workspace in %s", (name) => {
  test("do not put an image's rows on the one that has its id here", async () => {
    const { paths, table, mask } = await exported(name);
    const viewer = await view(paths[2], { mask, table });
    await viewer.pick([1]);
    expect([...((await viewer.selectedRows()).getChild("v") ?? [])]).toEqual([30n]);
  });

  test("do not tag it either, even if the images come later", async () => {
    const { paths, table } = await exported(name);
    const ws = await openWorkspace();
    await ws.populate(table);
    for (const path of paths.toReversed()) await ws.importImages(path);
    await ws.autoTag({ name: "bright", table: "cells", where: "v > 25" });
    expect((await ws.search("tag:bright")).map((image) => image.name)).toEqual(["c.tif"]);
  });
});

test("ids keep their type in the workspace that they are from", async () => {
  const { ws, table } = await exported("cells.parquet");
  expect((await (await ws.populate(table)).getHeaders())[0].type).toBe("image");
});

test("ids without names are warned of where they would name an image", async () => {
  const { ws, table } = await exported("cells.parquet");
  const bare = await ws.createTable("bare");
  const columns = [new ImageColumn("Image", "", [2]), new LongColumn("label", "", [1])];
  await bare.initialize(columns);
  await bare.addData(columns);
  await bare.export(table);
  const warnings = collectWarnings();
  await (await openWorkspace()).populate(table);
  await ws.populate(table, { name: "declared", types: { Image: "image" } });
  expect(warnings).toEqual([]);
  await ws.populate(table);
  expect(warnings).toEqual([expect.stringContaining("no names to check them by")]);
});
