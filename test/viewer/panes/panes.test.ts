import { PNG } from "pngjs";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { internals } from "../../../src/common/internals.js";
import { type SavedView, type Viewer, view } from "../../../src/index.js";
import { placePanes, renderPanes } from "../../../src/viewer/export/pictures/pane-pictures.js";
import { scratchFolders } from "../../support/scratch.js";
import {
  BLACK,
  COLORS,
  difference,
  onlyChannel,
  STYLE,
  type Stacks,
  WHITE,
  writeStacks,
  Z_STEP,
} from "./stack.js";

const scratch = scratchFolders();
const SIZE = { width: 900, height: 700 };
const ALL: [number, number][] = [
  [0, 0],
  [80, 0],
  [80, 60],
  [0, 60],
];
let stacks: Stacks;
let viewer: Viewer;
let start: SavedView;

beforeAll(async () => {
  stacks = await writeStacks(scratch());
  viewer = await view(stacks.file("images"), stacks.options);
  await viewer.setMaskStyle({ ...STYLE, opacity: 0 });
  await viewer.colorBy("kind", COLORS);
  start = await viewer.saveView();
});
beforeEach(() => viewer.restoreView(start));

async function lightUp() {
  await viewer.setMaskStyle(STYLE);
  await viewer.filter("v > 0.5");
}

/** For each pane of the picture, the colour in the middle of a pixel. A section's z counts planes. */
async function panes(of = viewer) {
  const { model } = of[internals];
  const placed = placePanes(await model.settled(), model.camera, SIZE);
  const { rgb } = await renderPanes(placed, SIZE);
  return placed.map(({ box, region, section }) => (x: number, y: number) => {
    const zoom = box.width / region.width;
    const column = Math.floor(box.x + ((x + 0.5) * (section === "yz" ? Z_STEP : 1) - region.x) * zoom);
    const row = Math.floor(box.y + ((y + 0.5) * (section === "xz" ? Z_STEP : 1) - region.y) * zoom);
    return [...rgb.subarray(3 * (row * SIZE.width + column)).subarray(0, 3)];
  });
}

describe("projections", () => {
  test("readPlane equals NumPy, also where a plane has NaN", async () => {
    const green = (name: "max" | "mean3to6") => stacks.truth[name].flat().map(([, value]) => value);
    const max = await viewer.image.readPlane({ c: 1, projection: "max" });
    expect(max).toEqual({ data: Uint8Array.from(green("max")), width: 80, height: 60 });
    const mean = await viewer.image.readPlane({ c: 1, projection: "mean", from: 3, to: 6 });
    expect(mean.data).toEqual(Float64Array.from(green("mean3to6")));
    const { image } = await view(stacks.file("floats.ome.tif"));
    for (const projection of ["max", "mean"] as const) {
      const { data } = await image.readPlane({ projection });
      expect([...data]).toEqual(stacks.truth.floats[projection].map((value) => value ?? Number.NaN));
    }
  });

  test.each(["max", "mean"] as const)("the picture of a %s equals NumPy's", async (method) => {
    await viewer.setProjection(method, { from: 3, to: 6 });
    expect(difference(stacks.truth[`${method}3to6`], (await panes())[0])).toBeLessThanOrEqual(0.51);
  });

  test("a selected object shows from behind another, but not from outside the range", async () => {
    await lightUp();
    await viewer.setProjection("mean", { to: 8 });
    const [at] = await panes();
    expect([at(17, 17), at(9, 9), at(65, 12)]).toEqual([WHITE, BLACK, BLACK]);
    await viewer.zoomTo(4);
    expect((await viewer.saveView()).projection).toEqual({ method: "mean", to: 9 });
  });

  test("of two selected objects in one place, the smaller shows", async () => {
    await viewer.setMaskStyle(STYLE);
    await viewer.colorBy("v", { range: [0, 1], colormap: "gray" });
    await viewer.setProjection("max");
    await viewer.pick([1, 2]);
    const [at] = await panes();
    expect([at(17, 17), at(9, 9)]).toEqual([WHITE, BLACK]);
  });

  test("the lasso takes the objects of all planes in the range", async () => {
    await viewer.setProjection("max", { from: 3, to: 6 });
    await viewer.lasso(ALL);
    expect(await viewer.selectedIds()).toEqual(stacks.truth.ids3to6);
  });

  test("points and shapes are projected too", async () => {
    const own = await view(stacks.file("images/a.ome.tif"), {
      layers: [{ points: stacks.file("spots.csv"), style: STYLE }],
    });
    await own.colorBy("kind", COLORS);
    await own.setProjection("mean", { from: 2, to: 7 });
    await own.lasso(ALL);
    expect(await own.selectedIds()).toEqual([0, 1, 2]);
    await own.filter("v > 0.5");
    expect((await panes(own))[0](30, 30)).toEqual(WHITE);

    const square = { kind: "rectangle", x: 60, y: 30, width: 10, height: 10 } as const;
    const tall = await own.image.addRoi({
      shapes: [
        { ...square, z: 2 },
        { ...square, z: 3 },
      ],
    });
    await own.image.addRoi({ ...square, x: 5, z: 8 });
    await own.setSelection([]);
    const [before] = await panes(own);
    await own.setActiveLayer(await own.addLayer({ shapes: "rois", style: { ...STYLE, color: "white" } }));
    const [after] = await panes(own);
    expect(after(65, 35)).not.toEqual(before(65, 35));
    expect(after(10, 35)).toEqual(before(10, 35));
    await own.lasso(ALL);
    expect(await own.selectedIds()).toEqual([tall.id]);
  });
});

describe("panes", () => {
  test("each visible channel is beside the composite", async () => {
    await viewer.setPanes("channels");
    const { a } = stacks.truth;
    const expected = [a, ...[0, 1, 2].map((c) => onlyChannel(a, c))];
    expect((await panes()).map((at, pane) => difference(expected[pane], at))).toEqual([0, 0, 0, 0]);
  });

  test("the sections equal NumPy's, in true proportions, and show what is selected", async () => {
    await viewer.setPanes("orthogonal");
    await viewer.setCrosshair({ x: 45, y: 17 });
    const { a, xzAt17, yzAt45, maskXzAt17 } = stacks.truth;
    expect((await panes()).map((at, pane) => difference([a, xzAt17, yzAt45][pane], at))).toEqual([0, 0, 0]);
    await lightUp();
    const lit = xzAt17.map((row, z) =>
      row.map((_, x) => ([2, 4].includes(maskXzAt17[z][x]) ? WHITE : BLACK)),
    );
    expect(difference(lit, (await panes())[1])).toBe(0);
  });

  test("a lasso in a section takes the objects that are cut there", async () => {
    const taken = async (section: "xz" | "yz", ...[left, top, right, bottom]: number[]) => {
      await viewer.lasso(
        [
          [left, top],
          [right, top],
          [right, bottom],
          [left, bottom],
        ],
        { section },
      );
      return viewer.selectedIds();
    };
    await viewer.setCrosshair({ x: 13, y: 17 });
    const cut = stacks.truth.maskXzAt17;
    for (const [left, top, right, bottom] of [
      [0, 0, 80, 10],
      [0, 3, 61, 10],
      [0, 3, 60, 9],
      [24, 2, 70, 9],
      [28, 0, 60, 10],
    ]) {
      const ids = new Set(cut.slice(top, bottom).flatMap((row) => row.slice(left, right)));
      expect(await taken("xz", left, top, right, bottom)).toEqual([...ids].filter(Boolean).sort());
    }
    expect([await taken("yz", 2, 0, 7, 60), await taken("yz", 0, 24, 10, 60)]).toEqual([[1, 2], [1]]);
    await expect(viewer.lasso(ALL, { section: "xy" as never })).rejects.toThrow(/cannot be "xy"/);
  });

  test("chosen panes have their own images, channels and layers, and share the selection", async () => {
    await viewer.setChannels(["R", "B"]);
    await viewer.setPanes([
      { channels: ["G"], layers: [] },
      { image: "b.ome.tif", channels: ["R", "G", "B"] },
      {},
    ]);
    const { a, b } = stacks.truth;
    expect(difference(b, (await panes())[1])).toBe(0);
    await lightUp();
    const [green, other] = await panes();
    expect(difference(onlyChannel(a, 1), green)).toBe(0);
    expect([other(45, 12), other(12, 40)]).toEqual([WHITE, BLACK]);
  });

  test("a saved view brings panes, crosshair and projection back, and takes them away", async () => {
    await viewer.setPanes([
      { image: "b.ome.tif", camera: { x: 1, y: 2, width: 30, height: 20 } },
      { channels: ["G"] },
    ]);
    await viewer.setProjection("max", { from: 2 });
    await viewer.setCrosshair({ x: 3 });
    await viewer.saveView("split");
    const png = await viewer.exportPng(null, { width: 400 });
    expect(PNG.sync.read(Buffer.from(png)).height).toBe(150);
    await viewer.restoreView(start);
    expect(await viewer.saveView()).toEqual(start);
    await viewer.restoreView("split");
    expect(await viewer.exportPng(null, { width: 400 })).toEqual(png);
  });

  test("the viewer's image is always in a pane", async () => {
    await viewer.setPanes([{ image: "b.ome.tif" }]);
    expect(viewer.image.name).toBe("b.ome.tif");
    await viewer.showImage("a.ome.tif");
    expect(difference(stacks.truth.a, (await panes())[0])).toBe(0);
  });
});

test("what cannot be shown is refused, and changes nothing", async () => {
  const refusals: [() => Promise<unknown>, RegExp][] = [
    [() => viewer.setPanes(Array(17).fill({})), /at most 16 panes/],
    [() => viewer.setPanes("chanels" as never), /"channels"/],
    [() => viewer.setPanes([{ channels: ["CD8"] }]), /no channel "CD8"/],
    [() => viewer.setPanes([{ layers: ["nuclei"] }]), /no layer "nuclei"/],
    [() => viewer.setPanes([{ channel: "R" } as never]), /no option "channel"/],
    [() => viewer.setCrosshair({ x: 80 }), /x must be .* 0 to 79/],
    [() => viewer.setProjection("sum" as never), /cannot be "sum"/],
    [() => viewer.setProjection("max", { to: 10 }), /to must be .* 0 to 9/],
    [() => viewer.setProjection("max", { from: 5, to: 2 }), /lower first/],
    [() => viewer.image.readPlane({ projection: "max", z: 2 }), /has no z/],
    [() => viewer.image.readPlane({ from: 2 }), /Also give projection/],
    [() => viewer.restoreView({ panes: "grid" as never }), /cannot be "grid"/],
  ];
  for (const [call, message] of refusals) await expect(call()).rejects.toThrow(message);
  expect(await viewer.saveView()).toEqual(start);
});
