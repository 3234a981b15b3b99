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

test("nor labels that have become a mask, nor a TIFF that may be part of a set", async () => {
  const folder = scratch();
  const { image: path, files } = writeStudy(folder, { ids: [[1]] });
  const image = await importOne(await open(), path);
  await image.addRoi({ kind: "rectangle", x: 1, y: 1, width: 5, height: 5 });
  const labels = join(folder, "rois.ome.zarr");
  await image.exportRois(labels);
  await image.addMask(labels);
  await expect(image.exportRois(labels)).rejects.toThrow("only ever read");
  await expect(image.exportRois(files.mask, { format: "ome-xml" })).rejects.toThrow("only ever read");
});
