// `study/` is a workspace of format version 1, with synthetic images. Users have such folders, so never write it
// again: if this test fails, the code has to change. A later version gets a folder of its own.
// The absolute form of each path was set to `/study`, which leads nowhere, so only the relative one can serve.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { LongColumn } from "../../src/index.js";
import { names, open } from "../catalog/support.js";
import { scratchFolders } from "../support/scratch.js";

const scratch = scratchFolders();

async function study() {
  const folder = scratch();
  cpSync(fileURLToPath(new URL("study", import.meta.url)), folder, { recursive: true });
  const ws = await open(folder);
  return { folder, ws, a: await ws.image("a.tif"), b: await ws.image("b.tif") };
}

const ramp = (first: number) => Uint16Array.from({ length: 12 }, (_, at) => first + at);
const longs = (...values: bigint[]) => BigInt64Array.from(values);
const doubles = (...values: number[]) => Float64Array.from(values);

test("containers, images and masks", async () => {
  const { ws, a, b } = await study();
  expect(await ws.projects()).toMatchObject([
    { id: 1, name: "Pilot", description: "Synthetic", created: "2026-12-20T02:51:07.243Z" },
  ]);
  expect(names(await (await ws.dataset("Sections")).images())).toEqual(["a.tif", "b.tif"]);
  expect(names(await b.ancestors()).sort()).toEqual(["B3", "Doses", "Kinases", "Pilot", "Sections"]);
  const plate = await ws.plate("Doses");
  expect(plate).toMatchObject({ rows: ["A", "B"], columns: ["1", "2", "3"] });
  expect(await plate.wells()).toMatchObject([{ id: 1, row: 1, column: 2 }]);

  expect(a).toMatchObject({ id: 1, size: { x: 4, y: 3, z: 1, c: 2, t: 1 }, dtype: "uint16" });
  expect(names(a.channels)).toEqual(["DAPI", "CD8"]);
  expect([a.pixelSize, b.pixelSize]).toEqual([
    { x: 0.5, y: 0.5 },
    { x: 2, y: 2 },
  ]);
  const planes = [await a.readPlane(), await a.readPlane({ c: 1 }), await b.readPlane()];
  expect(planes.map(({ data }) => data)).toEqual([ramp(0), ramp(100), ramp(200)]);
  expect([names(await a.masks()), await b.masks()]).toEqual([["mask"], []]);
  const objects = await (await a.measure("mask")).toArrow();
  expect(
    ["object_id", "area", "CD8_mean"].map((name) => Array.from(objects.getChild(name) ?? [], Number)),
  ).toEqual([
    [1, 7, 300],
    [4, 2, 1],
    [102.5, 105, 111],
  ]);
});

test("a table of every column type", async () => {
  const table = await (await study()).ws.table("every type");
  const { columns } = await table.readCoordinates([0, 1, 2]);
  const ids = longs(1n, -1n, 1099511627776n);
  const column = (name: string, type: string, values: unknown, more = {}) => ({
    name,
    type,
    description: "",
    values,
    ...more,
  });
  expect(columns).toEqual([
    column("file", "file", ids, { description: "a file" }),
    column("Image", "image", ids),
    column("Dataset", "dataset", ids),
    column("Roi", "roi", ids),
    column("Well", "well", ids),
    column("Plate", "plate", ids),
    column("ok", "bool", [true, false, true]),
    column("long", "long", longs(9223372036854775807n, -9223372036854775808n, 9007199254740993n)),
    column("double", "double", doubles(NaN, -0, 5e-324), { description: "µm²" }),
    column("text", "string", ["", "µ", "細胞 T"], { size: 8 }),
    column(
      "floats",
      "floatArray",
      [Float32Array.of(0.5, 1), Float32Array.of(NaN, 2), Float32Array.of(-Infinity, 3)],
      { size: 2 },
    ),
    column("doubles", "doubleArray", [doubles(0.1), doubles(NaN), doubles(1e308)], { size: 1 }),
    column("longs", "longArray", [longs(1n), longs(4611686018427387905n), longs(-5n)], { size: 1 }),
    column("mask", "mask", undefined, {
      imageId: ids,
      theZ: Int32Array.of(0, 1, -1),
      theT: Int32Array.of(3, 4, 5),
      x: doubles(0.5, 1, 2),
      y: doubles(6, 7, 8),
      w: doubles(8, 8, 1),
      h: doubles(1, 2, 1),
      bytes: [Uint8Array.of(255), Uint8Array.of(0, 129), Uint8Array.of()],
    }),
  ]);
  expect(await table.getAllMetadata()).toMatchObject({ stain: "IMC", big: 1152921504606846976n });
});

test("a populated table, with an updated row and an added column", async () => {
  const cells = await (await study()).ws.table("cells");
  expect((await cells.readCoordinates([0, 1, 2])).columns).toMatchObject([
    { name: "Image", type: "image", values: longs(1n, 1n, 1n) },
    { name: "object_id", values: longs(1n, 7n, 300n) },
    { name: "area", values: longs(4n, 2n, 1n) },
    { name: "Image Name", values: ["a.tif", "a.tif", "a.tif"] },
    { name: "half", values: doubles(2, 1, 0.5) },
  ]);
  expect(await cells.populateReport()).toMatchObject({ name: "cells", rows: 3, unresolved: [] });
});

test("ROIs, as a record and in a batch of which one was deleted", async () => {
  const { ws, a, b } = await study();
  expect(await a.rois()).toMatchObject([
    {
      id: 1,
      name: "corner",
      description: "Even",
      category: "qc",
      type: "good",
      shapes: [
        { id: 1, kind: "rectangle", x: 0, y: 0, width: 2, height: 2, strokeColor: "#ff0000" },
        {
          id: 2,
          kind: "polygon",
          points: [
            [0, 0],
            [4, 0],
            [4, 3],
          ],
          z: 0,
        },
      ],
    },
  ]);
  const kept = Array.from({ length: 130 }, (_, order) => order).filter((order) => order !== 1);
  expect(await b.rois()).toMatchObject(
    kept.map((order) => ({
      id: order + 2,
      name: "spot",
      measurements: { order },
      shapes: [
        {
          id: order + 3,
          kind: "polygon",
          points: [
            [order, 0],
            [order + 1, 0],
            [order, 0.5],
          ],
        },
      ],
    })),
  );
  expect(await ws.search("tag:checked", { type: "roi" })).toMatchObject([{ id: 1 }]);
});

test("tags, annotations, a saved rule and its run", async () => {
  const { ws, a, b } = await study();
  const author = "synthetic";
  expect(await a.annotations()).toMatchObject([
    { kind: "tag", text: "margin", author, time: "2026-12-20T02:51:08.213Z" },
    { kind: "tag", text: "Large", author, rule: "Large" },
    {
      kind: "map",
      id: 1,
      author,
      namespace: "lab/protocol",
      pairs: [
        ["fixation", "FFPE"],
        ["fixation", "frozen"],
      ],
    },
    { kind: "comment", id: 2, author, text: "A fold" },
    { kind: "rating", id: 3, author, rating: 4 },
  ]);
  expect(await b.tags()).toEqual([]);
  const dataset = await ws.dataset("Sections");
  expect(await dataset.annotations()).toMatchObject([
    { kind: "file", id: 4, name: "notes.txt", size: 11, mediaType: "text/plain" },
  ]);
  expect(new TextDecoder().decode(await dataset.readAttachment("notes.txt"))).toBe("Synthetic.\n");
  expect(await ws.savedRules()).toEqual([
    { name: "Large", table: "cells", where: "area > 3", having: "count >= 2" },
  ]);
  await ws.undoAutoTag();
  expect(await a.tags()).toEqual(["margin"]);
});

test("a gate and a saved view", async () => {
  const { ws, a } = await study();
  const viewer = await ws.view(a, { table: "cells" });
  expect(await viewer.gates()).toEqual(["large"]);
  await viewer.applyGate("large");
  expect(await viewer.selectedIds()).toEqual([1, 7]);
  await viewer.restoreView("figure");
  expect(await viewer.selectedIds()).toEqual([7]);
  expect(await viewer.saveView()).toMatchObject({
    image: 1,
    mask: "mask",
    z: 0,
    t: 0,
    camera: { x: 1, y: 0, width: 3, height: 2 },
    channels: [
      { name: "DAPI", visible: false, color: "#3d6bff", contrast: [0, 11] },
      { name: "CD8", visible: true, color: "#00ff00", contrast: [100, 111] },
    ],
    maskStyle: { visible: true, draw: "fill", opacity: 0.55, outlineWidth: 1, selection: "highlight" },
    clauses: [
      { name: "filter", kind: "condition", condition: "area > 1" },
      { name: "picked", kind: "objects", objects: [{ image: 1, mask: 1, t: 0, ids: [7] }] },
    ],
    color: { column: "area", colormap: "magma", range: [0, 5] },
    plots: [],
    rois: { visible: true, active: null, category: "", type: "", rule: "centroid", share: 0.85 },
    layout: { panel: "channels", drawer: null, sort: null, plate: { aggregate: "count" } },
  });
});

test("it can be written to: known files are not imported again, and ids go on", async () => {
  const { folder, ws, a, b } = await study();
  expect([...(await ws.importImages(join(folder, "images")))]).toEqual([a, b]);
  expect(await ws.images()).toHaveLength(2);
  expect(await a.addRoi({ kind: "point", x: 1, y: 1 })).toMatchObject({ id: 132, shapes: [{ id: 133 }] });
  await (await ws.table("cells")).addColumn(new LongColumn("batch", "", [5, 6, 7]));
  expect((await (await (await open(folder)).table("cells")).read([2, 5])).columns).toMatchObject([
    { values: longs(4n, 2n, 1n) },
    { values: longs(5n, 6n, 7n) },
  ]);
});
