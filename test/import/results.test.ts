import { appendFileSync, cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { internals } from "../../src/common/internals.js";
import { type Image, type Viewer, view } from "../../src/index.js";
import { collectWarnings, names, open, write } from "../catalog/support.js";
import { python } from "../support/python.js";
import { scratchFolders } from "../support/scratch.js";

interface Field {
  bright: number[];
  cells: { label: number; x: number; y: number }[];
}

const warnings = collectWarnings();
const scratch = scratchFolders();
const made = scratch();
let fields: Field[];
beforeAll(async () => {
  fields = await python("import/make_results.py", made);
});

function copyOf(name: string): string {
  const folder = join(scratch(), name);
  cpSync(join(made, name), folder, { recursive: true });
  return folder;
}

async function shown(...args: Parameters<typeof view>): Promise<Viewer> {
  const viewer = await view(...args);
  onTestFinished(() => viewer.close());
  return viewer;
}

/** The labels of the synthetic cells on whose middle a layer's selected objects lie, by lassoing each in turn. */
async function cellsUnder(viewer: Viewer, layerName: string, condition: string, { cells }: Field) {
  const layer = await viewer.layer(layerName);
  await layer.filter(condition);
  const selected = new Set(await layer.selectedIds());
  await layer.filter(null);
  const found: number[] = [];
  for (const { label, x, y } of cells) {
    const [left, right] = [x - 2.5, x + 3.5];
    await layer.lasso([
      [left, y - 2.5],
      [right, y - 2.5],
      [right, y + 3.5],
      [left, y + 3.5],
    ]);
    const ids = await layer.selectedIds();
    if (ids.length === 1 && selected.has(ids[0])) found.push(label);
  }
  await layer.setSelection([]);
  return found;
}

test.each([
  ["mcmicro", "mcmicro", 2, ["DNA", "CD8"], ["cells"]],
  ["ark", "ark", 2, ["CD8", "DNA"], ["cells", "nuclei"]],
  ["inform", "inform", 2, undefined, ["cells"]],
  ["codex", "codex", 2, ["DAPI", "CD8"], ["cells"]],
  ["cellprofiler", "cellprofiler", 2, ["DNA", "CD8"], ["Cells", "Nuclei"]],
  ["cellprofiler-sqlite", "cellprofiler", 2, ["DNA", "CD8"], ["Cells", "Nuclei"]],
  ["ilastik", "ilastik", 2, undefined, ["objects"]],
  ["fiji", "fiji", 2, undefined, ["ROIs"]],
  ["qupath", "qupath", 2, undefined, ["objects"]],
  ["xenium", "xenium", 1, undefined, ["cells", "nuclei", "transcripts"]],
  ["xenium-polygons", "xenium", 1, undefined, ["cells", "transcripts"]],
  ["merscope", "merscope", 1, ["CD8", "DAPI"], ["cells", "transcripts"]],
  ["cosmx", "cosmx", 2, undefined, ["cells", "transcripts"]],
  ["cosmx-upwards", "cosmx", 2, undefined, ["cells", "transcripts"]],
  ["visium", "visium", 1, undefined, ["spots"]],
])(
  "%s: the bright rows and their transcripts lie on the bright cells of each image",
  async (name, tool, count, channels, layers) => {
    const ws = await open();
    const results = await ws.importResults(join(made, name));
    expect([results.tool, results.images.length, results.failures]).toEqual([tool, count, []]);
    if (channels) expect(names(results.images[0].channels)).toEqual(channels);
    const viewer = await ws.view(results.images[0]);
    for (const [at, image] of results.images.entries()) {
      await viewer.showImage(image);
      expect(names(await viewer.layers())).toEqual(layers);
      expect(viewer.table).toBe(results.tables[0]);
      expect(await cellsUnder(viewer, layers[0], "CD8 > 500", fields[at])).toEqual(fields[at].bright);
      const gene = { xenium: "feature_name", merscope: "gene", cosmx: "target" }[tool];
      if (gene)
        expect(await cellsUnder(viewer, "transcripts", `${gene} == 'CD8A'`, fields[at])).toEqual(
          fields[at].bright,
        );
    }
    expect(warnings).toEqual([]);
  },
);

test("a workspace keeps the layers, a filter carries over, and a second import adds nothing", async () => {
  const [study, run] = [scratch(), copyOf("mcmicro")];
  writeFileSync(
    join(run, "markers.csv"),
    "\ufeffPanel 3\r\n\r\nCycle;Marker Name\r\n1;DNA\r\n1;CD8\r\n;\r\n",
  );
  const first = await open(study);
  const into = await first.createDataset("run");
  await first.importResults(run, { into });
  await first.importResults(run, { into });
  await first.close();
  const ws = await open(study, { access: "read-only" });
  expect([names(await ws.images()), names(await ws.tables())]).toEqual([
    ["1.ome.tif", "11.ome.tif"],
    ["cells"],
  ]);
  const viewer = await ws.view("1.ome.tif");
  expect(names(viewer.image.channels)).toEqual(["DNA", "CD8"]);
  await viewer.filter("CD8 > 500");
  await viewer.showImage("11.ome.tif");
  expect([viewer.mask?.name, await viewer.selectedIds()]).toEqual(["unmicst_cell", fields[1].bright]);
});

test("two runs in one workspace keep their own tables, and stepping changes to the other's layers", async () => {
  const ws = await open();
  const [xenium, merscope] = [
    await ws.importResults(join(made, "xenium")),
    await ws.importResults(join(made, "merscope")),
  ];
  expect(names(merscope.tables)).toContain("merscope cells");
  const viewer = await ws.view(xenium.images[0]);
  await viewer.filter("CD8 < 500");
  await viewer.showImage(merscope.images[0]);
  expect((await viewer.layers()).map(({ name, kind }) => `${name} ${kind}`)).toEqual([
    "cells shapes",
    "transcripts points",
  ]);
  await viewer.filter("CD8 > 500");
  expect(await viewer.selectedIds()).toEqual(
    fields[0].bright.map((label) => 112824700230101000n + BigInt(label)),
  );
});

test("a folder that lacks a part, or has a damaged one, opens with the rest", async () => {
  const folder = copyOf("xenium");
  writeFileSync(join(folder, "cell_feature_matrix.h5"), "\x89HDF\r\n\x1a\n");
  writeFileSync(join(folder, "cells.zarr.zip"), "PK");
  rmSync(join(folder, "transcripts.csv.gz"));
  writeFileSync(join(folder, "notes.html"), "");
  const ws = await open();
  const { images, failures, skipped } = await ws.importResults(folder);
  expect(failures.map(({ path }) => path)).toContain(join(folder, "cells.zarr.zip"));
  expect(skipped.map(({ path }) => path)).toEqual([join(folder, "notes.html")]);
  expect(warnings.join()).toContain('The columns of "matrix" are left out');
  const viewer = await ws.view(images[0]);
  expect([(await viewer.layers()).map(({ kind }) => kind), (await viewer.linkReport()).matched]).toEqual([
    ["shapes"],
    14,
  ]);

  rmSync(join(folder, "morphology_focus"), { recursive: true });
  rmSync(join(folder, "cells.zarr.zip"));
  expect(await (await shown(folder)).linkReport()).toMatchObject({ matched: 14 });
});

test("without its images, the first field's mask shows with its own rows", async () => {
  const folder = copyOf("ark");
  rmSync(join(folder, "image_data"), { recursive: true });
  const viewer = await shown(folder);
  await viewer.filter("CD8 > 500");
  expect(await viewer.selectedIds()).toEqual(fields[0].bright);
});

test("a table that has no key leaves its mask on view, and deleted parts are passed over", async () => {
  const folder = copyOf("mcmicro");
  for (const core of ["1", "11"])
    writeFileSync(join(folder, `quantification/${core}--unmicst_cell.csv`), "note\na\nb\n");
  const ws = await open();
  const { images, tables } = await ws.importResults(folder);
  expect((await ws.view(images[0])).mask?.name).toBe("unmicst_cell");
  expect(warnings.join()).toContain('The layer "cells" cannot be shown with its table');
  await tables[0].delete();
  expect((await ws.view(images[1])).mask?.name).toBe("unmicst_cell");
});

test("where two tools fit, the one that explains more is named, and tool overrules", async () => {
  const folder = copyOf("cellprofiler");
  appendFileSync(join(folder, "Results.csv"), " ,Area,X,Y\n1,5,10,10\n");
  expect((await (await open()).importResults(folder)).tool).toBe("cellprofiler");
  expect(warnings.join()).toMatch(/read as output of cellprofiler.*set the option tool to "fiji"/);
  expect((await shown(folder, { tool: "fiji" })).table?.name).toBe("Results");
  await expect(view(folder, { tool: "xenium" })).rejects.toThrow("holds no output of xenium");
  await expect(view(folder, { tool: "xenum" as never })).rejects.toThrow('"xenium"');
});

test("ImageXpress's sites become images in the wells of a plate, without the thumbnails", async () => {
  const ws = await open();
  const into = await ws.createScreen("screen");
  await ws.importResults(join(made, "imagexpress"), { into });
  const { images } = await ws.importResults(join(made, "imagexpress"), { into });
  const described = async (image: Image) => [
    image.name,
    names(image.channels),
    names(await image.ancestors()),
  ];
  expect(await Promise.all(images.map(described))).toEqual([
    ["run_B03_s1", ["w1", "w2"], ["B3", "run", "screen"]],
    ["run_C11_s1", ["w1", "w2"], ["C11", "run", "screen"]],
  ]);
});

test("a folder of other images is shown for those, whatever run lies below them", async () => {
  const folder = write(scratch(), ["overview.tif"]);
  cpSync(join(made, "visium"), join(folder, "visium"), { recursive: true });
  expect(names((await shown(folder)).image[internals].catalog.images())).toContain("overview.tif");
});

test("a mask is chosen by its name, and a link is added to the cells' own", async () => {
  expect((await shown(join(made, "mcmicro"), { mask: "unmicst_nuclei" })).mask?.name).toBe("unmicst_nuclei");
  const viewer = await shown(join(made, "mcmicro"), { link: { by: "position" } });
  expect(await viewer.linkReport({ explain: true })).toMatchObject({ matched: 14, key: { by: "position" } });
});

test("outlines beside another tool's masks and table leave those active", async () => {
  const folder = copyOf("qupath");
  rmSync(join(folder, "measurements.tsv"));
  cpSync(join(made, "cosmx/CellLabels/CellLabels_F001.tif"), join(folder, "a_mask.tif"));
  cpSync(join(made, "mcmicro/quantification/1--unmicst_cell.csv"), join(folder, "a_cells.csv"));
  const viewer = await shown(folder);
  await viewer.filter("CD8 > 500");
  expect([names(await viewer.layers()), await viewer.selectedIds()]).toEqual([
    ["cells", "objects"],
    fields[0].bright,
  ]);
});

test("what is no folder of results is refused with its cause", async () => {
  const [ws, folder] = [await open(), write(scratch(), { "notes.txt": "" })];
  await expect(ws.importResults(folder)).rejects.toThrow("holds no image, and no output of a known tool");
  await expect(ws.importResults(join(folder, "notes.txt"))).rejects.toThrow("is a file");
  await expect(ws.importResults(join(folder, "gone"))).rejects.toThrow("does not exist");
});
