import { expect, test } from "vitest";
import type { HierarchyNode } from "../../src/catalog/hierarchy.js";
import { deleteTag, putTag, tagsOf } from "../../src/catalog/tags.js";
import { internals } from "../../src/common/internals.js";
import { type Image, ImageColumn, LongColumn } from "../../src/index.js";
import { scratchFolders } from "../support/scratch.js";
import { importOne, names, open, write } from "./support.js";

const scratch = scratchFolders();

/** One project with two datasets that share i2, a dataset outside it, and two orphans. */
async function study(folder?: string) {
  const ws = await open(folder, { author: "analyst" });
  const files = write(scratch(), ["i1.tif", "i2.tif", "i3.tif", "i4.tif", "i5.tif", "i6.tif"]);
  const [i1, i2, i3, i4, i5] = (await ws.importImages(files)) as Image[] as [
    Image,
    Image,
    Image,
    Image,
    Image,
  ];
  const p1 = await ws.createProject("p1");
  const [d1, d2, d3] = [
    await ws.createDataset("d1", { into: p1 }),
    await ws.createDataset("d2", { into: p1 }),
    await ws.createDataset("d3"),
  ];
  await d1.add([i1, i2]);
  await d2.add([i2, i3, i2]);
  await d3.add(i4);
  return { ws, files, p1, d1, d2, d3, i1, i2, i3, i4, i5 };
}

const drawn = (nodes: HierarchyNode[]): string =>
  nodes
    .map(({ object, children }) => object.name.slice(0, 2) + (children.length ? `(${drawn(children)})` : ""))
    .join(" ");

test("walks go down and up many-to-many links, with each object once", async () => {
  const { ws, p1, d1, d2, d3, i1, i2, i3, i4, i5 } = await study();
  expect(await p1.images()).toEqual([i1, i2, i3]);
  expect([await i2.parents(), await i2.ancestors()]).toEqual([
    [d1, d2],
    [d1, d2, p1],
  ]);
  expect([names(await ws.orphans()), await ws.orphans("dataset")]).toEqual([["i5.tif", "i6.tif"], [d3]]);
  expect(drawn(await ws.hierarchy())).toBe("p1(d1(i1 i2) d2(i2 i3)) d3(i4) i5 i6");
  expect(drawn(await ws.hierarchy([i1, i4, i5]))).toBe("p1(d1(i1)) d3(i4) i5");
});

test("unlinking and deleting leave children, and ids are never given again", async () => {
  const { ws, files, p1, d1, d2, i1, i2 } = await study();
  await d2.remove(i2);
  await d1.delete();
  expect([await p1.datasets(), await i2.parents()]).toEqual([[d2], []]);
  await i1.addTag("old");
  await i1.delete();
  await expect(i1.addTag("new")).rejects.toThrow('"i1.tif" (id 1) was deleted');
  await expect(d2.add(i1)).rejects.toThrow("was deleted");
  const again = await importOne(ws, `${files}/i1.tif`);
  expect([again.id, await again.tags(), (await ws.createDataset("d4")).id]).toEqual([7, [], 4]);
});

test("objects are found by id, name or address, and mistakes are explained", async () => {
  const { ws, p1, d1, i2 } = await study();
  for (const found of [await ws.image(2n), await ws.image("scans/i2"), await ws.object("Image:2")])
    expect(found).toBe(i2);
  expect(await ws.createDataset("d1", { reuse: true })).toBe(d1);
  await ws.createDataset("d1");
  await expect(ws.dataset("d1")).rejects.toThrow("Give an id instead: 1, 4");
  await expect(ws.image("i2.tof")).rejects.toThrow('Did you mean "i2.tif"');
  await expect(ws.object("Datset:1")).rejects.toThrow("Dataset:1");
  await expect(p1.add(i2 as never)).rejects.toThrow("must be of type dataset");
  await expect(d1.add((await study()).i1)).rejects.toThrow("another workspace");
  await expect(ws.createDataset("x", { inot: p1 } as never)).rejects.toThrow('Did you mean "into"');
});

test("a plate made by hand has wells at checked positions, which go with it", async () => {
  const { ws, i5 } = await study();
  const screen = await ws.createScreen("s");
  const plate = await ws.createPlate("1536", { rows: 32, columns: 48, into: screen });
  const [last, first] = [await plate.addWell("af48"), await plate.addWell("B03")];
  await last.add(i5);
  expect([last.name, last.row, last.column, await plate.wells()]).toEqual(["AF48", 31, 47, [first, last]]);
  expect(await plate.addWell("B3")).toBe(first);
  expect(await i5.ancestors()).toEqual([last, plate, screen]);
  await expect(plate.addWell("B49")).rejects.toThrow("from A1 to AF48");
  await plate.delete();
  await expect(last.plate()).rejects.toThrow("was deleted");
  expect(await ws.orphans()).toContain(i5);
});

test("a tag remembers who put it there, and a person can take over a rule's", async () => {
  const { ws, d1, i1 } = await study();
  const { store } = ws[internals];
  await i1.addTag(" cafe\u0301 ");
  await store.commit("annotate", (tx) =>
    ["caf\u00e9", "rich", "__proto__"].map((text) => putTag(tx, i1, { text, author: "x", rule: "r" })),
  );
  await i1.addTag("rich");
  expect(tagsOf(store, i1).map(({ text, author, rule }) => [text, author, rule])).toEqual([
    ["caf\u00e9", "analyst", undefined],
    ["rich", "analyst", undefined],
    ["__proto__", "x", "r"],
  ]);
  expect((await store.commit("annotate", (tx) => deleteTag(tx, i1, "__proto__")))?.rule).toBe("r");
  expect([await i1.removeTag("rich"), await i1.removeTag("rich"), await d1.tags()]).toEqual([
    true,
    false,
    [],
  ]);
  await expect(i1.addTag(" ")).rejects.toThrow("not blank");
});

test("another workspace on the folder sees changes at its next call, within its access", async () => {
  const folder = scratch();
  const { ws, files, i1 } = await study(folder);
  await i1.addMask(`${files}/i2.tif`);
  const [annotator, reader] = [
    await open(folder, { access: "read-annotate" }),
    await open(folder, { access: "read-only" }),
  ];
  const image = await annotator.image(1);
  await image.addTag("seen");
  await i1.rename("first");
  expect([await i1.tags(), await (await reader.image("first")).tags()]).toEqual([["seen"], ["seen"]]);
  expect((await image.addMask(`${files}/i2.tif`)).name).toBe("i2");
  const writes = [
    () => annotator.importImages(files),
    () => annotator.createDataset("x"),
    () => annotator.createTable("x"),
    () => annotator.watch(files),
    () => image.addMask(`${files}/i3.tif`),
    () => image.setPixelSize(1),
    () => image.delete(),
  ];
  for (const attempt of writes) await expect(attempt()).rejects.toThrow("read-annotate");
  await expect((await reader.image(1)).addTag("x")).rejects.toThrow("read-only");
  await ws.close();
  await expect(i1.tags()).rejects.toThrow("closed");
});

test("SQL joins tables with the catalog and the tags", async () => {
  const { ws, files, i2, i3 } = await study();
  await i2.addTag("it's good");
  await i3.addMask(`${files}/i1.tif`, { name: "nucleus" });
  await (await (await ws.createPlate("plate", { into: await ws.createScreen("s") })).addWell("B3")).add(i3);
  const cells = await ws.createTable("cells");
  const columns = [
    new ImageColumn("Image", "", [1, 2, 2, 3]),
    new LongColumn("area", "", [1, 20, 300, 4000]),
  ];
  await cells.initialize(columns);
  await cells.addData(columns);
  const rows = async (text: string, params?: string[]) =>
    (await ws.sql(text, params)).toArray().map((row) => Object.values(row.toJSON()));

  const byDataset = `SELECT d.name, sum(area)::INTEGER FROM cells JOIN dataset_images l ON l.image_id = Image
    JOIN datasets d ON d.id = l.dataset_id JOIN project_datasets USING (dataset_id) JOIN projects p ON p.id = project_id
    JOIN tags ON object_type = 'image' AND object_id = Image WHERE tag = ? GROUP BY 1 ORDER BY 1`;
  expect(await rows(byDataset, ["it's good"])).toEqual([
    ["d1", 320],
    ["d2", 320],
  ]);
  const byWell = `SELECT s.name AS screen, w.name AS well, row_index, column_count, m.name AS mask, i.size_x, pixel_size_x, year(i.created) > 2000
    FROM screens s JOIN screen_plates l ON l.screen_id = s.id JOIN plates p ON p.id = l.plate_id JOIN wells w ON w.plate_id = p.id
    JOIN well_images f ON f.well_id = w.id JOIN images i ON i.id = f.image_id JOIN masks m ON m.image_id = i.id`;
  expect(await rows(byWell)).toEqual([["s", "B3", 1, 12, "nucleus", 8, null, true]]);
  await i2.removeTag("it's good");
  expect(await rows("SELECT * FROM tags")).toEqual([]);
});
