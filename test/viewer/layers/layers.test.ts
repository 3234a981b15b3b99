import { PNG } from "pngjs";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { type LayerOptions, openWorkspace, view } from "../../../src/index.js";
import { scratchFolders } from "../../support/scratch.js";
import { writeText } from "../../support/study.js";
import { line } from "../line.js";
import { CAMERA, NAMES, type Scene, writeScene } from "./scene.js";

const scratch = scratchFolders();
let scene: Scene;
beforeAll(async () => {
  scene = await writeScene(scratch());
});

async function open(layers: LayerOptions[] = scene.layers, image: string | null = scene.image) {
  const viewer = await view(image, { layers });
  onTestFinished(() => viewer.close());
  return viewer;
}
const rna = (): LayerOptions => ({
  name: "rna",
  points: scene.file("rna.parquet"),
  link: { x: "x_location", y: "y_location", unit: "um" },
});

describe.each(NAMES)("the layer of %s", (name) => {
  test("is filtered, lassoed and picked as NumPy and shapely say, and leaves the others alone", async () => {
    const viewer = await open();
    const [layer, truth] = [await viewer.layer(name), scene.truth[name]];
    expect(await layer.linkReport()).toMatchObject({
      matched: 24,
      rowsWithoutObject: 0,
      objectsWithoutRow: 0,
    });
    await layer.filter("v > 0.5");
    expect(await layer.selectedIds()).toEqual(truth.filtered);
    await layer.filter();
    await layer.lasso(scene.lasso);
    expect(await layer.selectedIds()).toEqual(truth.lassoed);
    await layer.setSelection([]);
    await layer.pick([truth.ids[3]]);
    expect((await layer.selectedRows()).toArray().map((row) => String(row.label ?? row.id))).toEqual([
      String(truth.ids[3]),
    ]);
    for (const other of await viewer.layers())
      expect(await other.selectedIds()).toEqual(other === layer ? [truth.ids[3]] : []);
    await viewer.setActiveLayer(name);
    expect([await viewer.selectedIds(), viewer.table]).toEqual([[truth.ids[3]], layer.table]);
  });
});

test("shapes are the same from GeoParquet, and from vertices in micrometres with a table of their own", async () => {
  const viewer = await open([
    { shapes: scene.file("outlines.parquet") },
    { shapes: { path: scene.file("vertices.csv"), unit: "um" }, table: scene.file("measured.csv") },
  ]);
  for (const layer of await viewer.layers()) {
    await layer.filter("v > 0.5");
    expect(await layer.selectedIds()).toEqual(scene.truth.outlines.filtered);
    await layer.filter();
    await layer.lasso(scene.lasso);
    expect(await layer.selectedIds()).toEqual(scene.truth.outlines.lassoed);
  }
});

test("a selection is carried to the nuclei and the transcripts in the selected cells", async () => {
  const viewer = await open([...scene.layers, rna()]);
  await viewer.filter("v > 0.5");
  const [nuclei, transcripts] = [await viewer.layer("nuclei"), await viewer.layer("rna")];
  await nuclei.selectWithin("cells");
  await transcripts.selectWithin("cells");
  expect(await nuclei.selectedIds()).toEqual(scene.across.nuclei);
  expect((await transcripts.selectedIds()).map(String)).toEqual(scene.across.rna);
});

test("points are counted in a mask by gene, and in polygons without their holes", async () => {
  const viewer = await open([...scene.layers, rna()]);
  const byGene = await (await viewer.layer("cells")).countPoints("rna", { by: "gene" });
  const rows = (await byGene.toArrow()).toArray();
  expect(
    Object.fromEntries(
      rows.map(({ object_id, CD3E, KRT8, MS4A1 }) => [
        object_id,
        { CD3E: Number(CD3E), KRT8: Number(KRT8), MS4A1: Number(MS4A1) },
      ]),
    ),
  ).toEqual(scene.across.genes);
  const inOutlines = await (await (await viewer.layer("outlines")).countPoints("rna")).toArrow();
  expect(
    Object.fromEntries(inOutlines.toArray().map(({ object_id, count }) => [object_id, Number(count)])),
  ).toEqual(scene.across.inOutlines);
});

test("layers of one table share its selection", async () => {
  const viewer = await open([{ mask: scene.file("cells.tif"), table: scene.file("cells.csv") }]);
  const again = await viewer.addLayer({ name: "again", mask: viewer.mask, table: viewer.table });
  await viewer.filter("v > 0.5");
  expect(await again.selectedIds()).toEqual(scene.truth.cells.filtered);
});

test("a table with positions and no mask shows as points, also with no image", async () => {
  for (const image of [scene.image, null]) {
    const viewer = await view(image, { table: scene.file("spots.csv") });
    await viewer.lasso(scene.lasso);
    expect([(await viewer.layer()).kind, await viewer.selectedIds()]).toEqual([
      "points",
      scene.truth.spots.lassoed,
    ]);
    await viewer.close();
  }
});

test("masks and shapes need no image", async () => {
  const viewer = await open(scene.layers, null);
  for (const name of NAMES) {
    await (await viewer.layer(name)).lasso(scene.lasso);
    expect(await (await viewer.layer(name)).selectedIds()).toEqual(scene.truth[name].lassoed);
  }
});

test("points without an id column go by row number, and their first pixel's centre is 0", async () => {
  const viewer = await open([
    { points: writeText(`${scratch()}/p.csv`, "x,y", "10,10", "10.6,10", "9.4,10") },
  ]);
  const pixel = [
    [10, 10],
    [11, 10],
    [11, 11],
    [10, 11],
  ] as [number, number][];
  await viewer.lasso(pixel);
  expect(await viewer.selectedIds()).toEqual([0]);
});

test.each(["file", "rois"])(
  "a lasso within a region takes it, unless it touches a smaller shape (%s)",
  async (source) => {
    const square = (x: number, y: number, side: number): [number, number][] => [
      [x, y],
      [x + side, y],
      [x + side, y + side],
      [x, y + side],
    ];
    const rings = [square(10, 10, 100), square(20, 20, 10)];
    const rows = rings.flatMap((ring, at) => ring.map(([x, y]) => `${at + 1},${x},${y}`));
    const viewer = await open([
      { shapes: source === "file" ? writeText(`${scratch()}/s.csv`, "id,x,y", ...rows) : "rois" },
    ]);
    const rois = await viewer.image.addRois(rings.map((points) => ({ kind: "polygon", points })));
    const [region, cell] = source === "file" ? [1, 2] : rois.map(({ id }) => id);
    const taken = (outline: [number, number][]) => viewer.lasso(outline).then(() => viewer.selectedIds());
    expect(await taken(square(60, 60, 10))).toEqual([region]);
    expect(await taken(square(105, 60, 10))).toEqual([region]);
    expect(await taken(square(15, 15, 30))).toEqual([cell]);
    expect(await taken(square(23, 23, 3))).toEqual([cell]);
    expect(await taken(square(5, 15, 30))).toEqual([region, cell]);
  },
);

test("an ROI selects the objects of every kind of layer", async () => {
  const viewer = await open();
  const roi = await viewer.image.addRoi({ kind: "rectangle", x: 0, y: 0, width: 80, height: 40 });
  const store = await line(viewer).openView();
  for (const name of NAMES) {
    await viewer.setActiveLayer(name);
    await store.intend("selectObjectsIn", { id: roi.id });
    expect(await viewer.selectedIds()).toEqual(
      scene.truth[name].ids.slice(0, 2).sort((a, b) => (a < b ? -1 : 1)),
    );
  }
});

test("a PNG shows the selection of each layer", async () => {
  const viewer = await open();
  for (const layer of await viewer.layers()) {
    await layer.colorBy("kind", scene.colors[layer.name]);
    await layer.filter("v > 0.5");
  }
  await viewer.setCamera(CAMERA);
  const { data, width } = PNG.sync.read(
    Buffer.from(await viewer.exportPng(null, { width: 1240, height: 160 })),
  );
  for (const name of NAMES)
    expect(scene.shown(name, (x, y) => data.subarray(4 * (y * width + 500 + x)))).toEqual(
      scene.truth[name].filtered,
    );
});

test("a saved view brings back every layer after the workspace is reopened", async () => {
  const folder = scratch();
  const ws = await openWorkspace(folder);
  const [image] = await ws.importImages(scene.image);
  const viewer = await ws.view(image, { layers: scene.layers });
  for (const layer of await viewer.layers()) await layer.lasso(scene.lasso);
  await (await viewer.layer("spots")).moveTo(0);
  await viewer.setActiveLayer("outlines");
  expect((await viewer.saveView("all")).version).toBe(2);
  await ws.close();

  const reopened = await openWorkspace(folder);
  const again = await reopened.view(image.id);
  await again.restoreView("all");
  expect((await again.layers()).map(({ name }) => name)).toEqual(["spots", "cells", "nuclei", "outlines"]);
  expect((await again.layer()).name).toBe("outlines");
  for (const name of NAMES)
    expect(await (await again.layer(name)).selectedIds()).toEqual(scene.truth[name].lassoed);
  await expect(again.restoreView({ version: 3 })).rejects.toThrow("a later release");
  await reopened.close();
});

test("wrong layers are refused with the reason", async () => {
  const viewer = await open();
  await expect(viewer.addLayer({})).rejects.toThrow("one of mask, points and shapes");
  await expect(viewer.addLayer({ points: scene.file("measured.csv") })).rejects.toThrow(/position/);
  await expect(viewer.addLayer({ name: "cells", mask: scene.file("nuclei.tif") })).rejects.toThrow('"cells"');
  await expect(viewer.layer("cels")).rejects.toThrow(/cells/);
  const spots = await viewer.layer("spots");
  await spots.remove();
  await expect(spots.filter("v > 0")).rejects.toThrow(/removed/);
  expect((await viewer.layers()).map(({ name }) => name)).toEqual(["cells", "nuclei", "outlines"]);
});
