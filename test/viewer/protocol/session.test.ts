import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { openWorkspace, view } from "../../../src/index.js";
import { expandRuns } from "../../../src/masks/runs.js";
import { packTile, unpackTile } from "../../../src/viewer/protocol/tile-codec.js";
import { fromWire, toWire } from "../../../src/viewer/protocol/wire.js";
import { listState } from "../../../widget/drawer/shared.js";
import { setLayout } from "../../../widget/kernel/hooks.js";
import { scratchFolders } from "../../support/scratch.js";
import { writeImage, writeMask, writeStudy, writeText } from "../../support/study.js";
import { line } from "../line.js";

const scratch = scratchFolders();

const ROWS = ["label,v,kind", "1,1,a", "2,2,b", "3,,a", "4,40,b", "0,1000,a"];

async function small() {
  const { image, files } = writeStudy(scratch(), { ids: [[1, 2, 3, 4]] }, ...ROWS);
  const viewer = await view(image, files);
  const joined = line(viewer);
  return { viewer, ...joined, store: await joined.openView() };
}

test("a message that the host keeps does not come to hold its arrays", () => {
  const message = {
    id: "1",
    result: { tiles: [{ runs: Uint32Array.of(1, 2) }, { runs: Uint32Array.of(3) }] },
  };
  const { content, buffers } = toWire(message);
  const before = structuredClone(content);
  expect(fromWire(content, buffers)).toEqual(message);
  expect(content).toEqual(before);
});

describe("a large mask", () => {
  const [ACROSS, SIDE] = [400, 4];
  const ids = Array.from({ length: ACROSS }, (_, row) =>
    Array.from({ length: ACROSS }, (_, column) => 7 * (row * ACROSS + column) + 1),
  );

  test("shows before it is counted; a tile brings its objects' bits, and a filter costs a bit an object", async () => {
    const rows = ids.flat().map((id) => `${id},${id % 3}`);
    const { image, files } = writeStudy(
      scratch(),
      { ids, side: SIDE, gap: 0, dtype: "uint32" },
      "label,v",
      rows.join("\n"),
    );
    const viewer = await view(image, files);
    await viewer.filter("v == 1");
    const { wire, openView } = line(viewer);
    const store = await openView();
    expect(store.get("link")).toEqual({ status: "counting" });

    const objectsKey = store.get("geometries")[1]?.objectsKey ?? 0;
    const { runs } = await store.connection.request("rasterTile", { objectsKey, level: 0, z: 0, x: 2, y: 1 });
    const indices = expandRuns(runs, 512 * 512);
    const wrong = (wanted: number) =>
      indices.filter((index, at) => {
        const id = ids[Math.floor((512 + (at >> 9)) / SIDE)][Math.floor((1024 + (at & 511)) / SIDE)];
        return (store.paintsOf(1).values[index] & 1) !== Number(id % 3 === wanted);
      });
    expect(wrong(1)).toHaveLength(0);

    await expect.poll(() => store.get("link").status).toBe("counted");
    await viewer.filter("v == 0");
    await store.connection.request("ping", { waiting: [] });
    wire.bytes = 0;
    await store.intend("setClause", { name: "filter", clause: { kind: "condition", condition: "v == 2" } });
    expect(wrong(2)).toHaveLength(0);
    expect(wire.bytes).toBeLessThan(ACROSS ** 2 / 8 + 1024);
    expect(store.get("selection").objects).toEqual({
      selected: rows.filter((row) => row.endsWith(",2")).length,
      total: ACROSS ** 2,
    });
    await viewer.close();
  });
});

describe("views", () => {
  test("agree with each other and with cells, and a late one starts where they are", async () => {
    const { viewer, store, openView } = await small();
    await viewer.colorBy("kind");
    await store.intend("toggleCategory", { layer: 1, column: "kind", value: "b" });
    const late = await openView();
    await late.intend("setCamera", { x: 1, y: 2, width: 3, height: 4 });
    expect(store.get("camera")).toEqual(await viewer.camera());
    expect(late.paintsOf(1).values).toEqual(store.paintsOf(1).values);
    expect(late.get("selection")).toMatchObject({
      rows: { selected: 2, total: 4 },
      chips: [{ label: "kind: b" }],
    });
    expect(late.get("colorings")[1]?.legend).toMatchObject({
      categories: [
        { value: "a", count: 2 },
        { value: "b", count: 2 },
      ],
    });
  });

  test("ask for rows anew once the kernel has a new order, and not while it is only guessed", async () => {
    const { store } = await small();
    const sort = { column: "v", descending: true };
    const before = listState(store);
    setLayout(store, { sort });
    expect([store.get("layout").sort, listState(store)]).toEqual([sort, before]);
    await expect.poll(() => listState(store)).toContainEqual(sort);
  });

  test("are not pulled back by the echo of an older move", async () => {
    const { viewer, store, wire, deliver } = await small();
    const move = (x: number) =>
      store.steer("camera", "setCamera", { x, y: 0, width: 9, height: 9 }, [
        "camera",
        (now) => ({ ...now, x }),
      ]);
    wire.held = [];
    for (const x of [1, 2, 3]) move(x);
    await expect.poll(() => wire.held?.length).toBe(2);
    const echoes = wire.held;
    wire.held = undefined;
    for (const echo of echoes) {
      deliver(echo);
      expect(store.get("camera").x).toBe(3);
    }
    await expect.poll(async () => (await viewer.camera()).x).toBe(3);
    expect(wire.sent.filter(({ method }) => method === "setCamera")).toHaveLength(2);
  });

  test("recover from lost messages, and an intent that is sent again has no second effect", async () => {
    const { viewer, store, wire } = await small();
    wire.held = [];
    const toggled = store.intend("toggleCategory", { layer: 1, column: "kind", value: "b" });
    await expect.poll(() => wire.held?.length).toBeGreaterThan(1);
    wire.held = undefined;
    expect(await toggled).toBe(true);
    expect(await viewer.selectedIds()).toEqual([2, 4]);
    await expect.poll(() => store.get("selection").rows?.selected).toBe(2);
    await viewer.close();
  });

  test("can download the selection that they saw after a write, unless that changed it", async () => {
    const { viewer, store } = await small();
    await viewer.filter("kind == 'b'");
    await expect.poll(() => store.get("selection").rows?.selected).toBe(2);
    const selection = store.get("selection").version;
    await viewer.assign("checked", "yes");
    const { csv } = await store.ask("exportCsv", { selection });
    expect(new TextDecoder().decode(csv).match(/,b,yes/g)).toHaveLength(2);
    await viewer.assign("kind", "c");
    await expect(store.ask("exportCsv", { selection })).rejects.toThrow("The selection changed");
  });

  test("cannot pick by the indices of a mask that is no longer shown", async () => {
    const { viewer, store } = await small();
    const objectsKey = (store.get("geometries")[1]?.objectsKey ?? 0) - 1;
    expect(await store.intend("pick", { objectsKey, index: 1, toggle: false, seen: store.seen })).toBe(false);
    expect([await viewer.selectedIds(), store.problem.value]).toEqual([[], undefined]);
  });

  test("are told that a click on the mask before was not done", async () => {
    const { viewer, store } = await small();
    const click = {
      objectsKey: store.get("geometries")[1]?.objectsKey,
      index: 1,
      toggle: false,
      seen: store.seen,
    };
    await viewer.setMask(null);
    expect(await store.intend("pick", click)).toBe(false);
    expect(store.problem.value).toMatch(/mask, layer or plane changed before the kernel got to that/);
  });

  test("have a gesture refused that arrives after a cell has moved on", async () => {
    const { viewer, store } = await small();
    await viewer.filter("v == 1");
    await expect.poll(() => store.get("selection").chips).toHaveLength(1);
    const [{ seen }, selection] = [store, store.get("selection").version];
    await viewer.filter("v > 0");
    expect(await store.intend("assign", { column: "type", value: "x", selection })).toBe(false);
    expect(store.problem.value).toContain("selection changed");
    await viewer.setMask(writeMask(join(scratch(), "other.tif"), { ids: [[4, 3, 2, 1]] }));
    const outline = [
      [0, 0],
      [9, 0],
      [9, 9],
    ];
    expect(await store.intend("selectRegion", { outline, combine: "replace", seen })).toBe(false);
    expect(await viewer.selectedIds()).toEqual([1, 2, 4]);
  });

  test("get no reply to a request that they cancelled", async () => {
    const { session, wire, viewer } = await small();
    wire.held = [];
    session.receive(
      toWire({
        id: "a",
        method: "setClause",
        args: { name: "filter", clause: { kind: "condition", condition: "v > 1" } },
      }),
    );
    session.receive(toWire({ cancel: "a" }));
    expect(await viewer.selection()).toEqual([]);
    expect(wire.held.map(({ content, buffers }) => fromWire(content, buffers))).toEqual([]);
  });
});

describe("the drawer", () => {
  test("says which scale can plot a column that spans more than a double holds", async () => {
    const rows = ["label,v", "1,-1.7976931348623157e308", "2,1e308", "3,5"];
    const { image, files } = writeStudy(scratch(), { ids: [[1, 2, 3]] }, ...rows);
    const { connection } = await line(await view(image, files)).openView();
    const histogram = (scale: "linear" | "arcsinh") =>
      connection.request("histogram", { plot: 1, x: { column: "v", scale }, bins: 3 });
    await expect(histogram("linear")).rejects.toThrow(/"v" runs from -1.79.* to 1e\+308.*arcsinh/);
    expect((await histogram("arcsinh")).all).toEqual(Uint32Array.of(1, 1, 1));
  });

  test("counts plots' bins without the background, each under all clauses but its own", async () => {
    const { viewer, store } = await small();
    await viewer.filter('kind == "b"');
    await viewer.select("plot 1", { kind: "ranges", ranges: [{ column: "v", from: 30, to: 50 }] });
    const histogram = (plot: number, scale?: "log") =>
      store.connection.request("histogram", { plot, x: { column: "v", scale }, bins: 8 });
    expect(await histogram(1)).toMatchObject({
      domain: [1, 40],
      all: Uint32Array.of(2, 0, 0, 0, 0, 0, 0, 1),
      selected: Uint32Array.of(1, 0, 0, 0, 0, 0, 0, 1),
      hidden: 1,
    });
    expect(await histogram(2, "log")).toMatchObject({
      all: Uint32Array.of(1, 1, 0, 0, 0, 0, 0, 1),
      selected: Uint32Array.of(0, 0, 0, 0, 0, 0, 0, 1),
    });
    const grid = await store.connection.request("density", {
      plot: 1,
      x: { column: "label" },
      y: { column: "v", scale: "arcsinh" },
      width: 3,
      height: 2,
    });
    expect(grid).toMatchObject({
      all: Uint32Array.of(1, 1, 0, 0, 0, 1),
      selected: Uint32Array.of(0, 1, 0, 0, 0, 1),
      hidden: 1,
    });
  });

  test("sorts rows with missing values last", async () => {
    const { viewer, store } = await small();
    await viewer.filter("label >= 0");
    const labels = async (descending: boolean) => {
      await viewer.setLayout({ sort: { column: "v", descending } });
      const { batch } = await store.connection.request("rows", { offset: 0, limit: 9, columns: ["label"] });
      return [...tableFromIPC(batch)].map(({ label }) => Number(label));
    };
    expect([await labels(false), await labels(true)]).toEqual([
      [1, 2, 4, 3],
      [4, 2, 1, 3],
    ]);
  });

  test("aggregates a plate by well, and counts each image's selection", async () => {
    const [folder, ws] = [scratch(), await openWorkspace()];
    const plate = await ws.createPlate("P", { rows: 8, columns: 12 });
    for (const [name, well] of [
      ["a", "B2"],
      ["b", "B2"],
      ["c", "C5"],
    ]) {
      const [image] = await ws.importImages(writeImage(join(folder, `${name}.tif`), 20, 10), {
        into: await plate.addWell(well),
      });
      await image.addMask(writeMask(join(folder, `${name}_mask.tif`), { ids: [[1, 2]] }));
    }
    const table = writeText(
      join(folder, "cells.csv"),
      "Image,label,v",
      "a,1,1",
      "a,2,2",
      "b,1,9",
      "b,2,",
      "c,1,5",
      "c,2,7",
    );
    const viewer = await ws.view("c", { table });
    const { connection } = await line(viewer).openView();
    const values = async (aggregate: "mean" | "median" | "count") =>
      (await connection.request("plateMap", { aggregate, column: "v" })).wells.map(({ value }) => value);
    expect([await values("mean"), await values("median"), await values("count")]).toEqual([
      [4, 6],
      [2, 6],
      [4, 2],
    ]);
    await viewer.filter("v > 6");
    expect(await values("mean")).toEqual([9, 7]);
    const { items } = await connection.request("images", { offset: 0, limit: 9, search: "" });
    expect(items.map(({ rows }) => rows?.selected)).toEqual([0, 1, 1]);
    await ws.close();
  });
});

test.each([1, 2, 4])("packing a tile of %i-byte pixels loses nothing", async (size) => {
  const bytes = Uint8Array.from({ length: 4096 }, (_, at) => (at * at) >> 7);
  expect(await unpackTile(await packTile(bytes, size), size)).toEqual(bytes);
});
