import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { TAGS } from "../../../src/catalog/tags.js";
import { internals } from "../../../src/common/internals.js";
import type { Roi } from "../../../src/index.js";
import {
  imageOfRoi,
  imageOfShape,
  replaceRois,
  restoreRois,
  roiCount,
  roiRecords,
} from "../../../src/rois/records.js";
import { packRois } from "../../../src/rois/stored/pack.js";
import { box, DONUT, EVERY_SHAPE, oracle, withoutIds } from "../../rois/support.js";
import { scratchFolders } from "../../support/scratch.js";
import { collectWarnings, importOne, open, tiff, write } from "../support.js";

const scratch = scratchFolders();
const warnings = collectWarnings();

async function study() {
  const big = tiff({ width: 40, height: 30, channels: 2 });
  const folder = write(scratch(), { "a.tif": big, "b.tif": big, "small.tif": tiff() });
  const ws = await open(folder);
  const named = (name: string) => importOne(ws, join(folder, name));
  return {
    folder,
    ws,
    image: await named("a.tif"),
    other: await named("b.tif"),
    small: await named("small.tif"),
  };
}

const roiNumbered = (at: number) => ({
  name: `cell ${at}`,
  description: "Größe",
  category: "qc",
  type: at % 2 ? "good" : "bad",
  shapes: at % 3 ? [DONUT] : EVERY_SHAPE,
  measurements: Object.fromEntries([
    ["area", at],
    ["__proto__", at % 2 ? null : 0.1],
  ]),
  properties: { by: "rule" },
});

describe.each([
  ["a few ROIs", 4],
  ["thousands of ROIs", 4200],
])("%s", (_, count) => {
  const given = Array.from({ length: count }, (_, at) => roiNumbered(at));

  test("are there after reopening, with their edits", async () => {
    const { folder, ws, image, other } = await study();
    const rois = (await image.addRois(given)) as [Roi, Roi, Roi];
    const [shape] = rois[1].shapes;
    await rois[1].update({ name: "edited", shapes: [box(0, 0, 1, 1), { ...DONUT, id: shape?.id }] });
    await rois[2].delete();
    expect(rois[1].shapes[1]?.id).toBe(shape?.id);
    expect((await image.rois())[1]).toBe(rois[1]);
    await expect(rois[2].statistics()).rejects.toThrow(/ROI 3 \("cell 2"\) of "a.tif" was deleted/);
    const last = await other.addRoi(box(0, 0, 1, 1));
    await ws.close();

    const again = await open(folder);
    const found = await (await again.image("a.tif")).rois();
    const expected = given
      .with(1, { ...roiNumbered(1), name: "edited", shapes: [box(0, 0, 1, 1), DONUT] })
      .toSpliced(2, 1);
    expect(found.map(withoutIds)).toEqual(expected);
    const shapeIds = [...found, last].flatMap(({ shapes }) => shapes.map(({ id }) => id));
    expect(new Set(shapeIds).size).toBe(shapeIds.length);
    const { store } = again[internals];
    expect(roiRecords(store, image.id).map(({ id, name }) => [id, name])).toEqual(
      found.map(({ id, name }) => [id, name]),
    );
    expect([1, 2, 3, count, count + 1, count + 2].map((id) => imageOfRoi(store, id))).toEqual([
      1,
      1,
      undefined,
      1,
      2,
      undefined,
    ]);
    expect(
      [shapeIds[0], shapeIds.at(-2), shapeIds.at(-1)].map((id) => imageOfShape(store, id as number)),
    ).toEqual([1, 1, 2]);
    expect(roiCount(store, image.id)).toBe(count - 1);
  });

  test("come back under their own ids, and only then", async () => {
    const { ws, image, other } = await study();
    const { store } = ws[internals];
    const before = (await image.addRois(given)).map((roi) => roi.toJSON());
    const parcel = await packRois(store, before);
    const restore = (id: number) =>
      store.commit("annotate", (transaction) => restoreRois(transaction, id, parcel));
    await expect(restore(image.id)).rejects.toThrow(/ROI 1 was not deleted/);
    await image.deleteRois(await image.rois());
    await expect(restore(other.id)).rejects.toThrow(/not deleted from this image/);
    await restore(image.id);
    await (await image.rois(1))[0]?.update({ shapes: [box(0, 0, 1, 1)] });
    await store.commit("annotate", (transaction) => replaceRois(transaction, image.id, parcel));
    expect((await image.rois()).map((roi) => roi.toJSON())).toEqual(before);
  });

  test("go with their image", async () => {
    const { ws, image } = await study();
    await image.addRois(given);
    await image.delete();
    expect([roiCount(ws[internals].store, image.id), imageOfRoi(ws[internals].store, 1)]).toEqual([
      0,
      undefined,
    ]);
  });
});

test("many ROIs lie in Arrow files that pyarrow reads, and hardly in the log", async () => {
  const { folder, image } = await study();
  await image.addRois(
    Array.from({ length: 3000 }, (_, at) => ({ shapes: [DONUT], measurements: { area: at } })),
  );
  const filesIn = (part: string) =>
    readdirSync(join(folder, "cytolens-workspace", part), { recursive: true, encoding: "utf8" }).map((name) =>
      join(folder, "cytolens-workspace", part, name),
    );
  const logged = filesIn("log").filter((path) => path.endsWith(".jsonl"));
  expect(logged.reduce((sum, path) => sum + statSync(path).size, 0)).toBeLessThan(10_000);
  const rows = await oracle<object[]>("arrow", ...filesIn("data"));
  expect(rows).toHaveLength(3000);
  expect(rows[7]).toMatchObject({
    coordinates: [DONUT.points, DONUT.holes].flat(3),
    measurement_names: '["area"]',
    measurement_values: [7],
  });
});

test("a shape cannot take another ROI's id, and a handle's copies change nothing", async () => {
  const { image } = await study();
  const [one, two] = (await image.addRois([box(0, 0, 1, 1), box(1, 1, 1, 1)])) as [Roi, Roi];
  await two.update({ shapes: [...one.shapes, ...two.shapes, ...two.shapes] });
  expect(two.shapes.map(({ id }) => id)).toEqual([3, 2, 4]);
  Object.assign(one.shapes[0] as object, { x: 9 });
  expect(one.bounds.left).toBe(0);
});

test("a list with one fault adds nothing, and names the place", async () => {
  const { image } = await study();
  await expect(image.addRois([box(0, 0, 1, 1), { ...box(0, 0, 1, 1), c: 2 }])).rejects.toThrow(
    /index 1 .* c counts from 0 to 1/,
  );
  expect(await image.rois()).toHaveLength(0);
});

test("those who may annotate can change ROIs, and those who may only read cannot", async () => {
  const { folder, image } = await study();
  const roi = await image.addRoi(box(0, 0, 2, 2));
  const colleague = await (await open(folder, { access: "read-annotate" })).image("a.tif");
  await (await colleague.rois())[0]?.update({ type: "good" });
  await roi.update({ category: "qc" });
  expect([roi.category, roi.type]).toEqual(["qc", "good"]);
  const reader = await (await open(folder, { access: "read-only" })).image("a.tif");
  await expect(reader.addRoi(box(0, 0, 1, 1))).rejects.toThrow(/read-only/);
});

test("a template gives each image its own copy, without the measurements", async () => {
  const { image, other, small } = await study();
  const original = await image.addRoi({
    name: "edge",
    shapes: [box(20, 20, 5, 5)],
    measurements: { mean: 3 },
  });
  const copies = await image.copyRois([image, other, small]);
  expect(copies.map((roi) => [roi.id, roi.image.name, roi.name, roi.measurements])).toEqual([
    [2, "b.tif", "edge", {}],
    [3, "small.tif", "edge", {}],
  ]);
  await copies[0]?.update({ name: "moved" });
  expect(original.name).toBe("edge");
  expect(warnings).toEqual([
    expect.stringMatching(/1 ROI .* lies outside "small.tif"/),
    expect.stringMatching(/1 image differs in size/),
  ]);
});

test("deleting ROIs takes their tags along", async () => {
  const { ws, image } = await study();
  const rois = await image.addRois([box(0, 0, 1, 1), box(1, 1, 1, 1)]);
  for (const roi of rois) await roi.addTag("folded");
  await image.deleteRois(1);
  expect(ws[internals].store.owners(TAGS)).toEqual(["roi:2"]);
});

test("SQL sees ROIs and their shapes", async () => {
  const { ws, other } = await study();
  await other.addRoi({ name: "gland", category: "qc", shapes: [{ ...box(1, 2, 3, 4), c: 1 }, DONUT] });
  const rows = await ws.sql(
    "SELECT r.name, r.image_id, kind, c, x_max FROM rois r JOIN shapes s ON s.roi_id = r.id ORDER BY s.id",
  );
  expect(rows.toArray().map((row) => [...row.toArray()])).toEqual([
    ["gland", 2n, "rectangle", 1, 4],
    ["gland", 2n, "polygon", null, 22],
  ]);
});
