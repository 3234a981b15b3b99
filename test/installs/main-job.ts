// The main job, and one use of each part that needs a file of its own at run time. It is type-checked against an
// installed package, and run as a cell of that package's kernel, in a folder that holds the synthetic sample.
import { openWorkspace } from "cytolens";

const ws = await openWorkspace("study");
const dataset = await ws.createDataset("Synthetic tissue");
await ws.importImages("sample/images", { into: dataset });
await ws.importMasks("sample/masks");
const cells = await ws.populate("sample/cells.csv", { target: dataset });
const viewer = await ws.view("P01_margin", { table: cells });
await viewer.filter("(CD8 > 300) & (area > 40)");

await viewer.exportPng("view.png");
await viewer.image.addRoi({ kind: "rectangle", x: 1, y: 1, width: 20, height: 20 });
await viewer.image.exportRois("rois.pdf");
await viewer.exportHtml("view.html");
const measured = await dataset.measure(null, { channels: [0] });
const native = await openWorkspace("study", { engine: "native" });
const selected = await (await native.table("cells")).getWhereList("(CD8 > 300) & (area > 40)");
console.log(
  JSON.stringify({
    ids: await viewer.selectedIds(),
    rows: selected.length,
    objects: await measured.getNumberOfRows(),
  }),
);
viewer;
