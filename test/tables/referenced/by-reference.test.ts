import { execFile } from "node:child_process";
import {
  copyFileSync,
  cpSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { internals } from "../../../src/common/internals.js";
import { type Image, type Viewer, view, type Workspace } from "../../../src/index.js";
import { imageList } from "../../../src/viewer/queries/image-list.js";
import { plateMap } from "../../../src/viewer/queries/plate-map.js";
import { histogram } from "../../../src/viewer/queries/plots.js";
import { selectedBits } from "../../../src/viewer/state/layer-frame.js";
import { collectWarnings, open } from "../../catalog/support.js";
import { type Bucket, serveBucket, useAws } from "../../support/bucket.js";
import { command } from "../../support/kernel.js";
import { python, venv } from "../../support/python.js";
import { scratchFolders } from "../../support/scratch.js";

interface Answers
  extends Record<
    "labels" | "positive" | "chosen" | "brushed" | "triangle" | "picked" | "aboveMean",
    number[]
  > {
  where: Record<string, number[]>;
  ids: Record<string, number[]>;
  histogram: [all: number[], chosen: number[]];
  range: [number, number];
  rules: Record<string, Record<"count" | "mean" | "median" | "max", number>>;
  sums: Record<string, number>;
  means: Record<string, number>;
}

const scratch = scratchFolders();
const warnings = collectWarnings();
const [folder, uploads] = [scratch(), scratch()];
let truth: { ordered: Answers; mixed: Answers; counts: Record<string, number>; bright: number[] };
let bucket: Bucket;

beforeAll(async () => {
  truth = await python("tables/referenced/study.py", folder);
  for (const name of ["hive", "sorted.parquet"])
    cpSync(join(folder, name), join(uploads, name), { recursive: true });
  bucket = await serveBucket(uploads);
});
afterAll(() => bucket.stop());

const at = (name: string) => (name.startsWith("s3:") ? name : join(folder, name));
const attach = (ws: Workspace, path: string, replace = false) =>
  ws.populate(path, { byReference: true, name: "cells", replace });
const frameOf = (viewer: Viewer) => viewer[internals].model.settled();
const partOf = (root: string, slide: string) => {
  const own = join(root, `slide=${slide}`);
  return join(own, readdirSync(own)[0] as string);
};

async function study(path: string, home?: string) {
  useAws(bucket.endpoint, bucket.reader);
  const ws = await open(home, { engine: "native" });
  const images = (await ws.importImages(at("images"))) as Image[];
  await ws.importMasks(at("masks"));
  const named = (slide: string) => images.find(({ name }) => name === `${slide}.tif`) as Image;
  return { ws, named, cells: await attach(ws, path) };
}

describe.each([
  "hive",
  "sorted.parquet",
  "mixed.parquet",
  "files [a]",
  "s3://lab/hive",
  "s3://lab/sorted.parquet",
])("%s", (name) => {
  const answers = () => (name === "mixed.parquet" ? truth.mixed : truth.ordered);

  test("is read, filtered and queried as pandas does it", async () => {
    const { ws, cells } = await study(at(name));
    const { labels, where, sums } = answers();
    const stored = await ws.populate(at(name), { name: "stored" });
    expect((await cells.populateReport())?.columns).toEqual((await stored.populateReport())?.columns);
    expect(Array.from((await cells.toArrow()).getChild("label") ?? [], Number)).toEqual(labels);
    const rows = [77, 3, 30, 3, 29];
    const { columns } = await cells.slice([0], rows);
    expect(Array.from((columns[0] as { values: BigInt64Array }).values, Number)).toEqual(
      rows.map((row) => labels[row]),
    );
    for (const [condition, found] of Object.entries(where))
      expect(await cells.getWhereList(condition), condition).toEqual(found);
    const result = await ws.sql("SELECT kind, sum(area) AS total FROM cells GROUP BY kind");
    expect(Object.fromEntries(result.toArray().map(({ kind, total }) => [kind, Number(total)]))).toEqual(
      sums,
    );
    expect((await ws.sql("FROM cells EXCEPT FROM stored")).numRows).toBe(0);
  });

  test("lights up the cells of each slide, and selects and plots those of all", async () => {
    const { ws, named, cells } = await study(at(name));
    const { ids, chosen, aboveMean, histogram: counts, range } = answers();
    const viewer = await ws.view(named("s2"), { table: cells });
    await viewer.filter("area > mean(area)");
    expect(await viewer.selectedIds()).toEqual(aboveMean);
    await viewer.filter("CD8 >= 0.7");
    for (const [slide, own] of Object.entries(ids)) {
      await viewer.showImage(named(slide));
      expect(await viewer.selectedIds()).toEqual(own);
    }
    expect(await viewer.selectedRowNumbers()).toEqual(chosen);
    expect((await viewer.selectedRows()).numRows).toBe(chosen.length);
    const frame = await frameOf(viewer);
    const { all, selected } = await histogram(frame.active, { plot: 1, x: { column: "area" }, bins: 200 });
    expect([[...all], [...selected]]).toEqual(counts.map((bins) => bins.slice(range[0] + 20, range[1] + 21)));
    const { items } = await imageList(ws[internals], frame, { search: "", offset: 0, limit: 9 });
    for (const { name, rows } of items)
      expect(rows).toEqual({ selected: ids[name.slice(0, -4)]?.length, total: 25 });
  });

  test("tags images, and has a threshold for each", async () => {
    const { ws, named, cells } = await study(at(name));
    const having = "(total == 25) & (mean(area) + median(area) + max(area) > -99)";
    const report = await ws.autoTag({ name: "bright", table: "cells", where: "CD8 >= 0.7", having });
    expect(report).toHaveLength(3);
    for (const [at, slide] of ["s 1", "s2", "s10"].entries()) {
      const { count, mean, median, max } = answers().rules[slide] ?? {};
      const values = {
        count,
        total: 25,
        "mean(area)": expect.closeTo(mean as number),
        "median(area)": median,
        "max(area)": max,
      };
      expect(report[at]).toMatchObject({ holds: true, values });
    }
    const [, second] = await ws.autoTag({ name: "any", table: "cells", having: "mean(CD8) > 0" });
    expect(second?.values["mean(CD8)"]).toBeCloseTo(answers().means.s2 as number, 5);
    await cells.setThresholds({ CD8: 0.6 });
    await cells.setThresholds({ CD8: 0.2 }, { image: named("s 1") });
    expect(await cells.getWhereList("positive(CD8)")).toEqual(answers().positive);
    const viewer = await ws.view(named("s2"), { table: cells });
    await viewer.filter("positive(CD8)");
    expect(await viewer.selectedIds()).toEqual(answers().ids.s2);
  });
});

test("every kind of clause selects in the whole study", async () => {
  const { ws, named, cells } = await study(at("hive"));
  const viewer = await ws.view(named("s2"), { table: cells });
  await viewer.pick([3, 4]);
  await viewer.showImage(named("s10"));
  expect(await viewer.selectedIds()).toEqual([]);
  expect(await viewer.selectedRowNumbers()).toEqual(truth.ordered.picked);
  await viewer.setSelection([
    {
      name: "a",
      kind: "ranges",
      ranges: [
        { column: "CD8", from: 0.7, to: 1 },
        { column: "area", from: 0, to: 60 },
      ],
    },
    { name: "b", kind: "categories", column: "kind", values: ["T", "B"] },
  ]);
  expect(await viewer.selectedRowNumbers()).toEqual(truth.ordered.brushed);
  const points: [number, number][] = [
    [0.5, 0.5],
    [69, 0.5],
    [0.5, 70 / 3],
  ];
  await viewer.setSelection([
    { name: "c", kind: "polygon", x: { column: "area" }, y: { column: "label" }, points },
  ]);
  expect(await viewer.selectedRowNumbers()).toEqual(truth.ordered.triangle);
});

test("a pane of another slide has that slide's cells", async () => {
  const { ws, named, cells } = await study(at("hive"));
  const viewer = await ws.view(named("s2"), { table: cells });
  await viewer.filter("CD8 >= 0.7");
  await viewer.colorBy("kind");
  await viewer.setPanes([{}, { image: named("s10") }]);
  const { active } = (await frameOf(viewer)).others[0] ?? expect.unreachable();
  await active.objects?.extents();
  const lit = [...selectedBits(active)].flatMap((byte, at) =>
    [0, 1, 2, 3, 4, 5, 6, 7].flatMap((bit) => ((byte >> bit) & 1 ? active.objects?.idOf(8 * at + bit) : [])),
  );
  expect(lit.sort((a, b) => Number(a) - Number(b))).toEqual(truth.ordered.ids.s10);
});

test("points have thresholds that are suggested slide by slide", async () => {
  const { ws, named, cells } = await study(at("spots"));
  await cells.suggestThresholds(["glow"]);
  const viewer = await ws.view(named("s2"), { layers: [{ name: "rna", points: cells }] });
  await viewer.filter("positive(glow)");
  expect(await viewer.selectedRowNumbers()).toEqual(truth.bright);
  expect(await viewer.selectedIds()).toEqual(truth.bright.filter((row) => row >= 400 && row < 800));
});

test("wells are tagged and mapped by the rows of their fields", async () => {
  const ws = await open(undefined, { engine: "native" });
  const fields = await ws.importImages(at("plate.zarr"));
  const slides = ["s 1", "s2", "s10"];
  const link = {
    image: "slide",
    imageNames: Object.fromEntries(slides.map((slide, at) => [slide, fields[at]?.name as string])),
  };
  const cells = await attach(ws, at("hive"));
  const medians = slides.map((slide) => truth.ordered.rules[slide]?.median);
  const report = await ws.autoTag({
    name: "t",
    object: "well",
    table: "cells",
    link,
    where: "CD8 >= 0.7",
    having: "median(area) > -99",
  });
  expect(report.map(({ values }) => values["median(area)"])).toEqual(medians);
  const viewer = await ws.view(fields[0] as Image, { table: cells, link });
  await viewer.filter("CD8 >= 0.7");
  const { wells } = await plateMap(ws[internals], await frameOf(viewer), {
    aggregate: "median",
    column: "area",
  });
  expect(wells.map(({ value }) => value)).toEqual(medians);
});

test("it is joined, exported and given properties like a stored table", async () => {
  const { ws, cells } = await study(at("hive"));
  const groups = await ws.populate(await ws.sql("SELECT DISTINCT slide, length(slide) AS n FROM cells"), {
    name: "groups",
  });
  expect(await (await cells.join(groups, { on: "slide" })).getWhereList("n == 3")).toHaveLength(52);
  await cells.setMetadata("stain", "CD8");
  const path = join(scratch(), "copy.parquet");
  await cells.export(path);
  const copy = await ws.populate(path);
  expect(await copy.getWhereList("CD8 > 0.3")).toEqual(truth.ordered.where["CD8 > 0.3"]);
  expect(await copy.getMetadata("stain")).toBe("CD8");
  await cells.delete();
  expect(readdirSync(at("hive"))).toHaveLength(3);
});

test("view takes it beside a path, and exports it", async () => {
  const viewer = await view(at("images/s2.tif"), {
    mask: at("masks/s2_mask.tif"),
    table: { path: at("hive"), byReference: true },
  });
  onTestFinished(() => viewer.close());
  await viewer.filter("(CD8 >= 0.7) & (kind != 'NK')");
  expect(warnings).toEqual([expect.stringContaining('No row of this image has "NK"')]);
  expect(await viewer.selectedIds()).toEqual(truth.ordered.ids.s2);
  const page = join(scratch(), "page.html");
  await viewer.exportHtml(page);
  expect(statSync(page).size).toBeGreaterThan(0);
});

test("columns get the types that a stored table has, whatever each file holds", async () => {
  const ws = await open(undefined, { engine: "native" });
  const table = await attach(ws, at("odd"));
  expect(warnings).toEqual([
    expect.stringContaining('"nested"'),
    expect.stringContaining('"text" is missing in 1 file'),
  ]);
  const rows = await table.toArrow();
  const twice = <T>(...values: T[]) => [...values, ...values];
  expect(
    Object.fromEntries(rows.schema.names.map((name) => [name, [...(rows.getChild(name) ?? [])]])),
  ).toEqual({
    a: [1, 2, 0.5, 3],
    A: twice(5, NaN),
    single: twice(Math.fround(0.3), NaN),
    file_index: twice(1, NaN),
    ok: twice(true, false),
    text: ["x", "", "", ""],
    raw: twice("abc", "µ"),
    when: twice("1970-01-01T00:00:00Z", "1970-01-01T00:00:01.500Z"),
    day: twice("1970-01-02", "1970-01-03"),
  });
  // The files' statistics say nothing of NaN.
  for (const condition of ["A != 5", "single != 0.3", "~(single < 1)", "~(single > 0)"])
    expect(await table.getWhereList(condition), condition).toEqual([1, 3]);
  for (const condition of [
    "single == 0.3",
    "single < 1",
    "0 < single",
    "0 < single <= 0.3",
    "single > -1e300",
  ])
    expect(await table.getWhereList(condition), condition).toEqual([0, 2]);
  expect(await (await attach(ws, at("index.parquet"), true)).getWhereList("label == 5")).toEqual([2]);
});

test("summaries of more rows than are read at once are exact", async () => {
  const table = await attach(await open(undefined, { engine: "native" }), at("many.parquet"));
  for (const [condition, count] of Object.entries(truth.counts))
    expect((await table.getWhereList(condition)).length, condition).toBe(count);
});

describe("one slide reads only its part", () => {
  test("on a disk", async () => {
    const root = join(scratch(), "hive");
    cpSync(at("hive"), root, { recursive: true });
    const other = partOf(root, "s10");
    utimesSync(other, 1000, 1000);
    const { ws, named, cells } = await study(root);
    writeFileSync(other, new Uint8Array(statSync(other).size));
    utimesSync(other, 1000, 1000);
    const viewer = await ws.view(named("s2"), { table: cells });
    await viewer.filter("CD8 >= 0.7");
    expect(await viewer.selectedIds()).toEqual(truth.ordered.ids.s2);
    await expect(cells.getWhereList("CD8 > 0")).rejects.toThrow("slide=s10");
  });

  test("in a bucket", async () => {
    const { ws, named, cells } = await study("s3://lab/hive");
    const requests = vi.spyOn(globalThis, "fetch");
    onTestFinished(() => requests.mockRestore());
    await (await ws.view(named("s2"), { table: cells })).filter("CD8 >= 0.7");
    const files = requests.mock.calls.flatMap(
      ([url]) => /slide%3D(\w+)/.exec((url as URL).pathname)?.[1] ?? [],
    );
    expect(new Set(files)).toEqual(new Set(["s2"]));
  });
});

describe.each(["a disk", "a bucket"])("on %s", (place) => {
  test.each<[string, (root: string) => void, number]>([
    ["has changed", (root) => copyFileSync(partOf(root, "s10"), partOf(root, "s2")), 78],
    ["has gone", (root) => rmSync(partOf(root, "s2")), 52],
    ["was added", (root) => copyFileSync(partOf(root, "s2"), join(root, "slide=s2/more.parquet")), 104],
  ])("a file that %s is noticed, and the advice works", async (fault, change, rows) => {
    const root = join(uploads, `${place} ${fault}`);
    const sync = () => (place === "a bucket" ? bucket.copy() : undefined);
    cpSync(at("hive"), root, { recursive: true });
    await sync();
    const path = place === "a bucket" ? root.replace(uploads, "s3://lab") : root;
    const { ws, named, cells } = await study(path);
    await cells.setThresholds({ CD8: 0.5 });
    const viewer = await ws.view(named("s2"), { table: cells });
    await viewer.filter("CD8 > 0");
    change(root);
    await sync();
    const noticed = new RegExp(`slide=s2/.*: ${fault} since table "cells" was attached.*replace: true`);
    await expect(cells.getWhereList("CD8 > 0")).rejects.toThrow(noticed);
    await expect(ws.sql("SELECT count(*) FROM cells")).rejects.toThrow(noticed);
    await expect(ws.view(named("s10"), { table: cells })).rejects.toThrow(noticed);
    await expect(viewer.selectedRows()).rejects.toThrow(noticed);
    if (fault !== "was added") await expect(viewer.filter("CD8 > 0.1")).rejects.toThrow(noticed);
    await expect(attach(ws, path)).rejects.toThrow("replace");
    await attach(ws, path, true);
    expect((await ws.sql("SELECT count(area) AS n FROM cells")).get(0)?.n).toBe(BigInt(rows));
    expect(await cells.thresholds()).toHaveLength(1);
  });
});

test("it survives reopening, also after a move, and the default engine says what to do", async () => {
  const [before, after] = [join(scratch(), "study"), join(scratch(), "moved")];
  cpSync(at("hive"), join(before, "hive"), { recursive: true });
  await (await study(join(before, "hive"), join(before, "ws"))).ws.close();
  renameSync(before, after);
  const plain = await open(join(after, "ws"));
  await expect((await plain.table("cells")).getWhereList("CD8 > 0.3")).rejects.toThrow(
    '{ engine: "native" }',
  );
  await expect(plain.sql("FROM cells")).rejects.toThrow('{ engine: "native" }');
  await expect(attach(plain, at("hive"), true)).rejects.toThrow('{ engine: "native" }');
  const ws = await open(join(after, "ws"), { engine: "native" });
  const cells = await ws.table("cells");
  expect(await attach(ws, join(after, "hive"))).toBe(cells);
  expect(await cells.getWhereList("CD8 > 0.3")).toEqual(truth.ordered.where["CD8 > 0.3"]);
});

test("writes are refused, and SQL reaches no other file", async () => {
  const { ws, named, cells } = await study(at("hive"));
  const viewer = await ws.view(named("s2"), { table: cells });
  await viewer.filter("CD8 > 0");
  for (const write of [
    () => cells.addColumn("twice", "2 * area"),
    async () => cells.addData(await cells.getHeaders()),
    async () => cells.update(await cells.read([0], 0, 1)),
    () => cells.phenotype([{ name: "T", where: "CD8 > 0" }]),
    () => cells.addNearest("gap"),
    () => viewer.assign("class", "x"),
  ])
    await expect(write()).rejects.toThrow("attached by reference, so its rows and columns cannot be changed");
  const some = await ws.populate(await ws.sql("FROM cells WHERE slide = 's2'"), { name: "some" });
  await some.addColumn("twice", "2 * area");
  expect(await some.getNumberOfRows()).toBe(26);
  for (const path of [at("sorted.parquet"), at("hive/*/*")])
    await expect(ws.sql("SELECT 1 FROM cells, read_parquet(?)", [path])).rejects.toThrow("Permission");
});

test("what cannot be attached says why", async () => {
  const ws = await open(undefined, { engine: "native" });
  const cut = join(scratch(), "cut.parquet");
  writeFileSync(cut, "PAR1 and no more");
  await expect(attach(ws, cut)).rejects.toThrow("truncated or damaged");
  await expect(attach(ws, at("images/s2.tif"))).rejects.toThrow("is not Parquet");
  await expect(attach(ws, at("images"))).rejects.toThrow("holds no Parquet file");
  await expect(attach(ws, at("nothing"))).rejects.toThrow("does not exist");
  await expect(attach(ws, at("*.parquet"))).rejects.toThrow("different kinds");
  await expect(ws.populate(at("hive"), { byReference: true, types: { area: "double" } })).rejects.toThrow(
    "types",
  );
  expect(await ws.tables()).toEqual([]);
});

test("the command and Python attach it too", async () => {
  const run = async (program: string, ...args: string[]) => (await promisify(execFile)(program, args)).stdout;
  const [home, rules] = [scratch(), join(scratch(), "rules.json")];
  await run(process.execPath, command, "import", at("images"), "-w", home);
  await run(
    process.execPath,
    command,
    "metadata",
    "populate",
    "--file",
    at("hive"),
    "--by-reference",
    "-w",
    home,
  );
  writeFileSync(rules, JSON.stringify([{ name: "full", table: "hive", having: "total == 25" }]));
  expect(
    JSON.parse(await run(process.execPath, command, "tag", rules, "-w", home, "--json")).entries,
  ).toHaveLength(3);
  const script = `import cytolens, sys
ws = cytolens.open_workspace(engine="native")
print(list(map(int, ws.populate(sys.argv[1], by_reference=True).get_where_list("CD8 > 0.3"))))`;
  expect(JSON.parse(await run(venv("python"), "-c", script, at("hive")))).toEqual(
    truth.ordered.where["CD8 > 0.3"],
  );
});
