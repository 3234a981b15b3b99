import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Locator } from "playwright-core";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { type Lab, type Notebook, startLab } from "../support/lab.js";
import { scratchFolders } from "../support/scratch.js";
import { drag, photograph, type Region, settled } from "../support/stage.js";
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
} from "../viewer/panes/stack.js";

const scratch = scratchFolders();
const CAMERA = { x: 0, y: 0, width: 80, height: 60 };
let lab: Lab;
let notebook: Notebook;
let viewer: Locator;
let stacks: Stacks;

beforeAll(async () => {
  [lab, stacks] = await Promise.all([startLab(scratch()), writeStacks(scratch())]);
  notebook = await lab.open({ viewport: { width: 1440, height: 900 } });
  await notebook.run(`
    const v = await view(${JSON.stringify(stacks.file("images"))}, ${JSON.stringify(stacks.options)});
    await v.setMaskStyle(${JSON.stringify({ ...STYLE, opacity: 0 })});
    await v.colorBy("kind", ${JSON.stringify(COLORS)});
    const start = await v.saveView();`);
  await notebook.run("v");
  viewer = notebook.viewer();
});
beforeEach(() => notebook.run("await v.restoreView(start)"));
afterAll(() => lab.stop());

/** Each pane shows its whole picture about its middle, at the first one's magnification. A section's z counts planes. */
async function panes(count: number, { on = viewer, orthogonal = false } = {}) {
  await expect.poll(() => on.locator(".pane").count()).toBe(count);
  const { screen } = await photograph(on, CAMERA);
  const boxes = (await Promise.all(
    (await on.locator(".pane").all()).map((pane) => pane.boundingBox()),
  )) as Region[];
  const zoom = Math.min(boxes[0].width / 80, boxes[0].height / 60);
  return boxes.map((box, pane) => {
    const along = (at: number, length: number, isZ: boolean) =>
      zoom * (isZ ? (at + 0.5 - 5) * Z_STEP : at + 0.5 - length / 2);
    const place = (x: number, y: number): [number, number] => [
      box.x + box.width / 2 + along(x, 80, orthogonal && pane === 2),
      box.y + box.height / 2 + along(y, 60, orthogonal && pane === 1),
    ];
    return { place, at: (x: number, y: number) => screen(...place(x, y)) };
  });
}

async function choose(mode: string) {
  await viewer.getByRole("button", { name: "Panes" }).click();
  await viewer.getByRole("group", { name: "Panes" }).getByRole("button", { name: mode }).click();
}

test("each channel has a pane on the one canvas, and they share the cursor and the camera", async () => {
  await choose("Channels");
  await notebook.page.keyboard.press("Escape");
  const shown = await panes(4);
  const { a } = stacks.truth;
  const expected = [a, ...[0, 1, 2].map((c) => onlyChannel(a, c))];
  expect(shown.map(({ at }, pane) => difference(expected[pane], at))).toEqual([0, 0, 0, 0]);
  expect(await viewer.locator(".picture canvas").count()).toBe(1);

  await drag(viewer, [shown[3].place(40, 30), shown[3].place(32, 30)]);
  expect(await viewer.locator(".marks .cursor").count()).toBe(3);
  expect((await panes(4))[0].at(21, 21)).toEqual(a[21][29]);

  await notebook.run('await v.setLayout({ drawer: "gallery" })');
  await viewer.getByRole("button", { name: "A column for each channel" }).click();
  await expect.poll(() => viewer.locator(".crop").first().locator("img").count()).toBe(4);
});

test("a click moves the crosshair, and the sections equal NumPy's and can be clicked", async () => {
  await choose("Orthogonal");
  await notebook.page.keyboard.press("Escape");
  const { a, xzAt17, yzAt45 } = stacks.truth;
  await notebook.page.mouse.click(...(await panes(3, { orthogonal: true }))[0].place(45, 17));
  const shown = await panes(3, { orthogonal: true });
  expect(shown.map(({ at }, pane) => difference([a, xzAt17, yzAt45][pane], at))).toEqual([0, 0, 0]);

  await notebook.page.mouse.click(...shown[1].place(18, 7));
  await notebook.run("await v.setMaskStyle({ opacity: 1 })");
  const [xy, xz, yz] = await panes(3, { orthogonal: true });
  expect([xy.at(13, 13), xz.at(13, 8), yz.at(6, 13)]).toEqual([WHITE, WHITE, WHITE]);
  expect(await notebook.json("[await v.selectedIds(), (await v.plane()).z]")).toEqual([[2], 7]);
});

test("the crosshair's lines are dragged, and the lasso and the box work in sections", async () => {
  await notebook.run('await v.setPanes("orthogonal"); await v.setCrosshair({ x: 30, y: 40, z: 5 })');
  const [xy, xz] = await panes(3, { orthogonal: true });
  await drag(viewer, [xy.place(5, 40), xy.place(9, 30), xy.place(9, 17)]);
  await drag(viewer, [xz.place(30, 5), xz.place(40, 3), xz.place(13, 1)]);
  await settled(viewer);
  const { crosshair, z } = await notebook.json("await v.saveView()");
  expect({ ...crosshair, z }).toEqual({ x: 13, y: 17, z: 1 });

  await viewer.getByRole("button", { name: /^Lasso/ }).click();
  const [, cut] = await panes(3, { orthogonal: true });
  await drag(viewer, [cut.place(2, 4), cut.place(78, 4), cut.place(78, 9.4), cut.place(2, 9.4)]);
  await viewer.getByText("2 of 4 selected").waitFor();
  await viewer.getByRole("button", { name: /^Box/ }).click();
  const [, , side] = await panes(3, { orthogonal: true });
  await drag(viewer, [side.place(0, 2), side.place(3, 50)], "Shift");
  await settled(viewer);
  expect(await notebook.json("await v.selectedIds()")).toEqual([1, 2, 4]);
});

/** Points at (30, 30) and squares about (50, 30), both on the planes 2 and 7. */
const DOTS_AND_SQUARES = () => `
  const spots = await v.addLayer({ points: ${JSON.stringify(stacks.file("spots.csv"))}, style: ${JSON.stringify({ ...STYLE, radius: 2, radiusUnit: "px" })} });
  await spots.colorBy("kind", ${JSON.stringify(COLORS)});
  const squares = await v.addLayer({ shapes: "rois", style: ${JSON.stringify({ ...STYLE, selection: "highlight" })} });`;

test("points and shapes show in sections, and are clicked and lassoed there", async () => {
  await notebook.run(`${DOTS_AND_SQUARES()}
    const [low, high] = await v.image.addRois([2, 7].map((z) => ({ shapes: [{ kind: "rectangle", x: 44, y: 24, width: 12, height: 12, z, strokeColor: "#00ff00" }] })));
    await v.setChannels([]); await v.setPanes("orthogonal"); await v.setCrosshair({ x: 50, y: 30 });
    await v.setActiveLayer(spots)`);
  const [, xz, yz] = await panes(3, { orthogonal: true });
  const planes = [...Array(10).keys()];
  const lit = (color: (z: number) => number[]) => planes.filter((z) => color(z)[1] > 20);
  expect([lit((z) => xz.at(30, z)), lit((z) => xz.at(50, z))]).toEqual([
    [2, 7],
    [2, 7],
  ]);
  expect([lit((z) => yz.at(z, 10)), lit((z) => yz.at(z, 30))]).toEqual([[4], [2, 7]]);

  await viewer.getByRole("button", { name: /^Box/ }).click();
  await drag(viewer, [xz.place(2, 5), xz.place(78, 9)]);
  await settled(viewer);
  expect(await notebook.json("await spots.selectedIds()")).toEqual([1]);
  await notebook.run("await v.setActiveLayer(squares)");
  await notebook.page.mouse.click(...(await panes(3, { orthogonal: true }))[2].place(2, 30));
  await settled(viewer);
  expect(await notebook.json("(await squares.selectedIds()).map((id) => id === low.id)")).toEqual([true]);
});

test("a filter in a projection fetches nothing, and brings its objects to the front", async () => {
  await notebook.run(`${DOTS_AND_SQUARES()} await v.setProjection("max"); await v.setChannels([]);
    await v.setMaskStyle({ opacity: 1 }); await squares.setStyle({ selection: "fill" })`);
  await settled(viewer);
  await notebook.page.evaluate(`globalThis.asked = [];
    jupyterapp.shell.currentWidget.sessionContext.session.kernel.anyMessage.connect((_, { msg }) => {
      asked.push(msg.content.data?.content?.message?.method ?? "");
    })`);
  for (const condition of ["v > 0.5", "v < 0.5"]) {
    await notebook.run(`await v.filter("${condition}"); await spots.filter("${condition}")`);
    const [{ at }] = await panes(1);
    expect([at(17, 17), at(30, 30), at(9, 9)]).toEqual([
      WHITE,
      WHITE,
      condition === "v > 0.5" ? BLACK : WHITE,
    ]);
  }
  for (const [layer, id, x] of [
    ["spots", "0", 30],
    ["spots", "1", 30],
    ["squares", "low.id", 50],
    ["squares", "high.id", 50],
  ] as const) {
    await notebook.run(`await v.setActiveLayer(${layer}); await v.pick([${id}])`);
    const [{ at, place }] = await panes(1);
    expect(at(x, 30)[0]).toBeGreaterThan(100);
    await notebook.page.mouse.click(...place(x, 30));
    await settled(viewer);
    expect(await notebook.json(`(await v.selectedIds()).map((id) => id === ${id})`)).toEqual([true]);
  }
  const asked = await notebook.page.evaluate<string[]>("asked");
  expect(asked).toContain("pick");
  expect(asked.filter((method) => method.endsWith("Tile"))).toEqual([]);
  await notebook.run("await v.image.deleteRois([low.id, high.id])");
});

test("projections equal NumPy's, and a selected object behind another is seen and clicked", async () => {
  await viewer.getByRole("button", { name: "Max", exact: true }).click();
  expect(difference(stacks.truth.max, (await panes(1))[0].at)).toBe(0);
  await viewer.getByRole("slider", { name: "First plane" }).fill("3");
  await viewer.getByRole("slider", { name: "Last plane" }).fill("6");
  await viewer.getByRole("button", { name: "Mean", exact: true }).click();
  expect(difference(stacks.truth.mean3to6, (await panes(1))[0].at)).toBeLessThanOrEqual(1);

  await notebook.run(
    'await v.setProjection("max"); await v.filter("v > 0.5"); await v.setMaskStyle({ opacity: 1 })',
  );
  const [{ at, place }] = await panes(1);
  expect([at(17, 17), at(9, 9), at(65, 12)]).toEqual([WHITE, BLACK, WHITE]);
  await notebook.page.mouse.click(...place(17, 17));
  await settled(viewer);
  expect(await notebook.json("await v.selectedIds()")).toEqual([2]);
});

test("another image lies beside the viewer's, with the same filter, and its cells can be clicked", async () => {
  await choose("Custom");
  const second = viewer.getByRole("group", { name: "Pane 2" });
  await second.getByRole("combobox", { name: "Image" }).selectOption("b.ome.tif");
  await viewer
    .getByRole("group", { name: "Pane 1" })
    .getByRole("combobox", { name: "Channels" })
    .selectOption("G");
  await viewer.getByRole("button", { name: "Panes" }).click();
  const { a, b } = stacks.truth;
  expect((await panes(2)).map(({ at }, pane) => difference([onlyChannel(a, 1), b][pane], at))).toEqual([
    0, 0,
  ]);
  await notebook.run('await v.filter("v > 0.5"); await v.setMaskStyle({ opacity: 1 })');
  const [, other] = await panes(2);
  expect([other.at(45, 12), other.at(12, 40)]).toEqual([WHITE, BLACK]);

  await notebook.page.mouse.click(...other.place(12, 40));
  const [, after] = await panes(2);
  expect([after.at(45, 12), after.at(12, 40)]).toEqual([BLACK, WHITE]);
  expect(await notebook.json("await v.selectedRowNumbers()")).toEqual([5]);
});

test("a projection and the sections fill in during an acquisition", async () => {
  await notebook.run(`const ws = await openWorkspace();
    const scan = await ws.acquire("scan.zarr", { size: { x: 80, y: 60, z: 10 }, dtype: "uint8", pixelSize: { x: 1, y: 1, z: ${Z_STEP} } });
    const live = await ws.view(scan.image);
    await live.setChannels([{ name: (await live.channels())[0].name, color: "white", contrast: [0, 255] }]);
    await live.setProjection("max"); await live.setPanes("orthogonal");
    const write = (x, z, value) => scan.write({ x, z, width: 40, height: 60, data: new Uint8Array(2400).fill(value) });
    live`);
  const seen = async () => {
    const [xy, xz] = await panes(3, { orthogonal: true });
    return [xy.at(20, 9), xy.at(60, 9), xz.at(20, 8), xz.at(60, 1)].map(([red]) => red);
  };
  expect(await seen()).toEqual([0, 0, 0, 0]);
  await notebook.run("await write(0, 3, 100)");
  await expect.poll(seen).toEqual([100, 0, 0, 0]);
  await notebook.run("await write(0, 8, 200); await write(0, 9, 50); await write(40, 1, 70)");
  await expect.poll(seen).toEqual([200, 70, 200, 70]);
  await notebook.run("await scan.finish(); await ws.close()");
  await notebook.command("notebook:clear-all-cell-outputs");
  await notebook.run("v");
});

test("an exported page has the images of all panes, with their rows, points and thresholds", async () => {
  const file = join(scratch(), "images.html");
  await notebook.run(`
    const both = await view(${JSON.stringify(stacks.file("images"))}, ${JSON.stringify(stacks.options)});
    await both.addLayer({ points: ${JSON.stringify(stacks.file("dots.csv"))}, style: { color: "lime", opacity: 1, radius: 6 } });
    await both.setMaskStyle(${JSON.stringify(STYLE)});
    await both.colorBy("kind", ${JSON.stringify(COLORS)});
    await both.table.setThresholds({ v: 5 });
    await both.table.setThresholds({ v: 0.5 }, { image: "b.ome.tif" });
    await both.filter("positive(v)");
    await both.setPanes([{}, { image: "b.ome.tif" }]);
    await both.setProjection("max", { from: 3, to: 6 });
    await both.exportHtml(${JSON.stringify(file)}, { planes: "current" })`);
  const page = await lab.browser.newPage({ viewport: { width: 1200, height: 800 } });
  await page.goto(pathToFileURL(file).href);
  const on = page.locator(".cytolens");
  await settled(on);
  const [own, other] = await panes(2, { on });
  expect([own.at(17, 17), other.at(45, 12), other.at(12, 40)]).toEqual([BLACK, WHITE, BLACK]);
  const LIME = [0, 255, 0];
  expect([own.at(70, 30), own.at(30, 55), other.at(70, 30), other.at(30, 55)]).toEqual([
    LIME,
    BLACK,
    BLACK,
    LIME,
  ]);
  await page.close();
});

test("an exported page has the panes and the projection", async () => {
  const file = join(scratch(), "panes.html");
  await notebook.run(`
    await v.setPanes("channels");
    await v.setProjection("max", { from: 3, to: 6 });
    await v.exportHtml(${JSON.stringify(file)}, { planes: "current" })`);
  const page = await lab.browser.newPage({ viewport: { width: 1200, height: 800 } });
  await page.goto(pathToFileURL(file).href);
  await settled(page.locator(".cytolens"));
  const shown = await panes(4, { on: page.locator(".cytolens") });
  expect(difference(onlyChannel(stacks.truth.max3to6, 2), shown[3].at)).toBe(0);
  await page.close();
  expect(notebook.errors).toEqual([]);
});
