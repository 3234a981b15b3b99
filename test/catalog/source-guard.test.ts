import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolders } from "../support/scratch.js";
import { writeStudy } from "../support/study.js";
import { importOne, open } from "./support.js";

const scratch = scratchFolders();

test("no export replaces an image or a mask, by whatever path", async () => {
  const folder = scratch();
  const { image: path, files } = writeStudy(folder, { ids: [[1]] }, "label", "1");
  const linked = join(scratch(), "linked");
  symlinkSync(folder, linked);
  const before = [path, files.mask].map((file) => readFileSync(file));
  const ws = await open();
  const viewer = await ws.view(await importOne(ws, path), files);
  for (const target of [path, files.mask, join(linked, "a.tif")]) {
    for (const write of [
      () => viewer.exportPng(target),
      () => viewer.table.export(target, { format: "csv" }),
      () => viewer.image.exportRois(target, { format: "geojson" }),
    ])
      await expect(write()).rejects.toThrow("only ever read");
  }
  expect([path, files.mask].map((file) => readFileSync(file))).toEqual(before);
  await viewer.table.export(files.table);
  await expect(viewer.table.export(join(folder, "none/a.csv"))).rejects.toThrow(
    "(its folder does not exist)",
  );
});
