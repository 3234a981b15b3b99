// Gestures that the kernel has yet to answer, as on a slow link, end as they would have one by one.
import { join } from "node:path";
import type { Locator } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Lab, type Notebook, startLab } from "../support/lab.js";
import { scratchFolders } from "../support/scratch.js";
import { drag, placement, settled } from "../support/stage.js";
import { writeImage, writeStudy } from "../support/study.js";

const scratch = scratchFolders();
const quoted = JSON.stringify;
let lab: Lab;
let notebook: Notebook;
let viewer: Locator;
let onPage: (x: number, y: number) => [number, number];

const button = (name: string | RegExp) => viewer.getByRole("button", { name, exact: true });
const box = (label: string) => viewer.getByLabel(label, { exact: true });
const click = (x: number, y: number) => notebook.page.mouse.click(...onPage(x, y));
const press = (key: string) => notebook.page.keyboard.press(key);
const read = (expression: string) => settled(viewer).then(() => notebook.json(expression));

beforeAll(async () => {
  lab = await startLab(scratch());
  notebook = await lab.open({ viewport: { width: 1200, height: 1300 } });
});
afterAll(() => lab.stop());

/** Four objects in a row, 40 pixels apart, whose `v` is their id. */
async function show(code: string): Promise<void> {
  const rows = ["label,v", "1,1", "2,2", "3,3", "4,4"];
  const { image, files } = writeStudy(scratch(), { ids: [[1, 2, 3, 4]], side: 40, gap: 10 }, ...rows);
  await notebook.command("notebook:clear-all-cell-outputs");
  await notebook.run(`const ws = await openWorkspace(); const [image] = await ws.importImages(${quoted(image)});
    const v = await ws.view(image, ${quoted(files)}); ${code}; v`);
  viewer = notebook.viewer();
  await locate();
}

async function locate(): Promise<void> {
  ({ onPage } = await placement(viewer, { x: 0, y: 0, width: 160, height: 40 }));
}

let spins = 0;

async function whileBusy(gestures: () => Promise<void>): Promise<void> {
  await settled(viewer);
  const sign = `spin ${++spins}`;
  const busy = notebook.run(`console.log("${sign}"); while (true);`).catch((error) => error.message);
  await notebook.page.getByText(sign, { exact: true }).waitFor();
  try {
    await locate();
    await gestures();
  } finally {
    await notebook.command("notebook:interrupt-kernel");
  }
  expect(await busy).toMatch(/interrupt/i);
}

test("each clicked object gets the type that was set at its click", async () => {
  await show('await v.setLayout({ panel: "rois" }); await v.setRoiSettings({ category: "zone" })');
  await button(/^Annotate objects/).click();
  await whileBusy(async () => {
    for (const [at, type] of ["a", "b", "c"].entries()) {
      await box("Type of new ROIs").fill(type);
      await press("Enter");
      await click(15 + 40 * at, 15);
    }
  });
  expect(await read('[...(await v.table.toArrow()).getChild("zone")]')).toEqual(["a", "b", "c", ""]);
});

test("Delete never takes the ROI that was active before", async () => {
  await show(`const square = (name, x) => image.addRoi({ name, shapes: [{ kind: "rectangle", x, y: 5, width: 25, height: 25 }] });
    const first = await square("first", 5); await square("second", 45);
    await v.setLayout({ panel: "rois" }); await v.setRoiSettings({ active: first.id })`);
  const names = () => read("(await image.rois()).map((roi) => roi.name)");
  await button(/^Select, move/).click();
  await whileBusy(async () => {
    await click(57, 17);
    await press("Delete");
  });
  expect(await names()).toEqual(["first"]);

  await locate();
  await click(17, 17);
  await box("The ROI's name").waitFor();
  await button("Draw a rectangle").click();
  await whileBusy(async () => {
    await drag(viewer, [onPage(90, 5), onPage(100, 15), onPage(110, 30)]);
    await box("The ROI's name").waitFor({ state: "detached" });
    await press("Delete");
  });
  expect(await names()).toEqual(["first", ""]);
  await viewer.getByText("so none was deleted").waitFor();
});

test("an ROI is dragged straight after it was clicked or drawn, and keeps its kind", async () => {
  await show(`await image.addRoi({ kind: "ellipse", x: 17, y: 17, radiusX: 10, radiusY: 10 });
    await v.setLayout({ panel: "rois" })`);
  await button(/^Select, move/).click();
  await whileBusy(async () => {
    await click(17, 17);
    await drag(viewer, [onPage(17, 17), onPage(25, 17), onPage(37, 20)]);
    await drag(viewer, [onPage(37, 20), onPage(45, 20), onPage(57, 20)]);
    await button("Draw a rectangle").click();
    await drag(viewer, [onPage(90, 5), onPage(100, 15), onPage(110, 25)]);
    await button(/^Select, move/).click();
    await drag(viewer, [onPage(100, 15), onPage(110, 15), onPage(130, 20)]);
  });
  const near = (value: number) => expect.closeTo(value, 0);
  expect(await read("(await image.rois()).flatMap((roi) => roi.shapes)")).toMatchObject([
    { kind: "ellipse", x: near(57), y: near(20), radiusX: 10 },
    { kind: "rectangle", x: near(120), y: near(10), width: near(20) },
  ]);
});

test("mistyped filters keep the one before, and a later one replaces it", async () => {
  await show("");
  const type = (...filters: string[]) =>
    whileBusy(async () => {
      for (const text of filters) {
        await box("Filter").fill(text);
        await press("Enter");
      }
    });
  await type("v > 2", "v >", "w > 1");
  await viewer
    .getByRole("alert")
    .getByText(/no column/i)
    .waitFor();
  expect(await read("await v.selectedIds()")).toEqual([3, 4]);
  await type("v > 1", "v >", "v < 2");
  expect(await read("await v.selectedIds()")).toEqual([1]);
});

test("both ends of a range are kept, and a closed plot's is dropped", async () => {
  await show('await v.plot("v")');
  await box("Selected v from").waitFor();
  await whileBusy(async () => {
    await box("Selected v from").fill("2");
    await box("Selected v to").fill("3");
    await press("Enter");
  });
  expect(await read("await v.selectedIds()")).toEqual([2, 3]);
  await whileBusy(async () => {
    await button("Add a histogram").click();
    for (let plot = 0; plot < 2; plot++)
      await button(/^Close the plot/)
        .first()
        .click();
    await button("Add a histogram").click();
  });
  expect(await read("await v.selection()")).toEqual([]);
});

test("no answer disturbs what is being typed", async () => {
  await show('await image.addComment("Fold"); await v.setLayout({ panel: "notes" })');
  await box("Comment").waitFor();
  await whileBusy(async () => {
    await box("New tag").pressSequentially("blurry\nfolded\nto");
  });
  await button("Remove the tag folded").waitFor();
  expect(await box("New tag").inputValue()).toBe("to");
  await whileBusy(async () => {
    await button("Rate 4 of 5").click();
    await box("Comment").fill("Fold at the top");
  });
  await viewer.getByRole("button", { name: "Rate 4 of 5", pressed: true }).waitFor();
  await box("Comment").blur();
  const texts = await read("(await image.annotations()).flatMap(({ text }) => text ?? [])");
  expect(texts.sort()).toEqual(["Fold at the top", "blurry", "folded"]);
});

test("an unfinished polygon does not follow to the next image", async () => {
  await show(`const [next] = await ws.importImages(${quoted(writeImage(join(scratch(), "next.tif"), 160, 40))});
    await v.setLayout({ panel: "rois" })`);
  await button(/^Draw a polygon/).click();
  await locate();
  for (const [x, y] of [
    [10, 5],
    [60, 5],
    [40, 35],
  ])
    await click(x, y);
  await notebook.run("await v.showImage(next)");
  await viewer.getByText("next.tif").first().waitFor();
  await viewer.getByRole("application").first().press("Enter");
  expect(await read("(await next.rois()).length")).toBe(0);
  expect(notebook.errors).toEqual([]);
});
