import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { statisticsOfRegion } from "../../../src/catalog/rois/regions.js";
import type { Roi, Shape } from "../../../src/index.js";
import { box, oracle, picture, pixelsOf, ring, saved, seeded } from "../../rois/support.js";
import { scratchFolders } from "../../support/scratch.js";
import { corpus, describeShared } from "../../support/shared.js";
import { importOne, open } from "../support.js";

const scratch = scratchFolders();

const REGION: Shape[] = [
  {
    kind: "polygon",
    points: ring(-4.2, 3.1, 41.3, -2.6, 52.7, 44.4, 8.1, 37.9),
    holes: [ring(15.2, 12.1, 30.3, 14.4, 22.6, 28.7)],
  },
  { kind: "ellipse", x: 55.2, y: 40.3, radiusX: 30.4, radiusY: 9.7 },
];

async function expectNumPyStatistics(path: string, shapes: Shape[]) {
  const image = await importOne(await open(), path);
  const expected = await oracle<Record<string, number>[]>(
    "statistics",
    path,
    saved(scratch(), "shapes.json", shapes),
  );
  const found = await (await image.addRoi(shapes)).statistics();
  expect(found).toHaveLength(expected.length);
  for (const [c, row] of expected.entries()) {
    for (const [name, value] of Object.entries(row))
      expect(Math.abs(Number(found[c]?.[name as "mean"]) - value), `${name} of ${c}`).toBeLessThanOrEqual(
        1e-9 * Math.abs(value),
      );
  }
}

describe("region statistics", () => {
  test("equal NumPy's and SciPy's, also at the image's edge and far from zero", async () => {
    const random = seeded(1);
    const path = saved(
      scratch(),
      "a.tif",
      picture(
        70,
        50,
        () => random() ** 8 * 900 - 3,
        () => 1e7 + Math.floor(random() * 4),
      ),
    );
    await expectNumPyStatistics(path, REGION);
  });

  test("equal them on more pixels than are held at once", async () => {
    const path = saved(
      scratch(),
      "a.tif",
      picture(2300, 2100, (x, y) => ((x % 97) * (y % 89)) / 7 + x / 4),
    );
    await expectNumPyStatistics(path, [box(10, 5, 2280, 2090)]);
  });

  test("leave out NaN, and have no value where there is no pixel", async () => {
    const image = await importOne(
      await open(),
      saved(
        scratch(),
        "a.tif",
        picture(4, 1, (x) => [2, Number.NaN, 9, 4][x] as number),
      ),
    );
    await image.setPixelSize(0.5);
    expect((await image.regionStatistics(box(0, 0, 4, 1)))[0]).toMatchObject({
      area: 4,
      physicalArea: 1,
      mean: 5,
      median: 4,
      hotPixel: 5,
    });
    expect((await image.regionStatistics(box(9, 9, 4, 1)))[0]).toMatchObject({
      area: 0,
      sum: 0,
      mean: null,
      median: null,
      hotPixel: null,
    });
    await expect(
      statisticsOfRegion(image, [box(0, 0, 4, 1)], {}, AbortSignal.abort(new Error("stop"))),
    ).rejects.toThrow("stop");
  });
});

describeShared("region statistics of mass cytometry", () => {
  test("equal NumPy's and SciPy's", () =>
    expectNumPyStatistics(corpus("tiff/cytomapper-imc/E34_imc.tiff"), REGION));
});

const cell = (x: number, y: number) =>
  (x + 2 * y) % 11 === 0 ? 0 : 3 * (1 + Math.floor((x + y / 3) / 5) + 40 * Math.floor(y / 4));

test.each([1, 2, 0.5])("the objects in a region are scikit-image's, on a mask of scale %d", async (scale) => {
  const folder = scratch();
  const image = await importOne(
    await open(),
    saved(
      folder,
      "a.tif",
      picture(70, 50, () => 1),
    ),
  );
  const path = saved(folder, "mask.tif", picture(70 / scale, 50 / scale, cell));
  const mask = await image.addMask(path, { scale });
  const roi = await image.addRoi(REGION);
  const expected = await oracle<Record<string, number[]>>(
    "objects",
    path,
    saved(folder, "request.json", [REGION, scale]),
  );
  expect(new Set(Object.values(expected).map(({ length }) => length)).size).toBeGreaterThanOrEqual(3);
  expect({
    centroid: await roi.objects(),
    overlap: await roi.objects(mask, { rule: "overlap" }),
    share: await roi.objects(mask.name, { rule: "share" }),
    half: await image.objectsIn(REGION, mask, { share: 0.5 }),
  }).toEqual(expected);
  expect(await image.objectsIn({ kind: "point", x: 12.5 * scale, y: 6.5 * scale })).toEqual([cell(12, 6)]);
});

test.each(["polygon", "mask"] as const)(
  "each object of a scaled mask becomes an ROI of exactly its pixels, as a %s",
  async (shape) => {
    const folder = scratch();
    const image = await importOne(
      await open(),
      saved(
        folder,
        "a.tif",
        picture(40, 24, () => 1),
      ),
    );
    const label = (x: number, y: number) => (x === 0 && y === 0 ? 9 : (x * x + y * y * 3) % 4);
    await image.addMask(saved(folder, "mask.tif", picture(20, 12, label)), { scale: 2 });
    const rois = await image.roisFromMask(null, { shape });
    expect(rois.map(({ name }) => name)).toEqual(["1", "3", "9"]);
    for (const { name, shapes } of rois)
      expect(pixelsOf(shapes)).toEqual(
        pixelsOf([box(0, 0, 40, 24)]).filter(([y = 0, x = 0]) => label(x >> 1, y >> 1) === Number(name)),
      );
    expect((await image.roisFromMask(null, { shape }))[2]).toBe(rois[2]);
    await image.exportRois(join(folder, "out.geojson"));
    expect(await oracle("geojson", join(folder, "out.geojson"))).toMatchObject(
      rois.map(({ shapes }) => ({ valid: true, area: pixelsOf(shapes).length })),
    );
  },
);

describe("in a movie of stacks", () => {
  const folder = scratch();
  beforeAll(() => oracle("make_stacks", folder));
  async function movie() {
    const ws = await open();
    const image = await importOne(ws, join(folder, "movie.ome.tif"));
    await image.addMask(join(folder, "labels.ome.tif"));
    return { ws, image };
  }
  const corner = box(0, 0, 3, 3);

  test("statistics pool the planes that the shapes are on", async () => {
    const { image } = await movie();
    const roi = await image.addRoi([
      { ...corner, z: 1, t: 1 },
      { ...corner, z: 3, t: 1, c: 1 },
    ]);
    const summary = async (options = {}) =>
      (await roi.statistics(options)).map(({ area, mean }) => [area, mean]);
    expect(await summary()).toEqual([
      [9, 110],
      [18, 121],
    ]);
    expect(await summary({ z: 3 })).toEqual([
      [0, null],
      [9, 131],
    ]);
    expect(await summary({ z: 3, everyChannel: true, channels: [0] })).toEqual([[9, 130]]);
    await expect(roi.statistics({ z: 4 })).rejects.toThrow(/z must be a whole number from 0 to 3/);
  });

  test("objects are judged as wholes, at one timepoint", async () => {
    const { image } = await movie();
    await expect(image.objectsIn(corner)).rejects.toThrow(/2 timepoints.*\{ t: 0 \}/);
    expect(await image.objectsIn(corner, null, { t: 0 })).toEqual([1, 2 ** 31 + 5]);
    expect(await image.objectsIn({ ...corner, t: 1 })).toEqual([3]);
    const top = { ...corner, t: 0, z: 0 };
    const by = (options: object) => image.objectsIn(top, null, options);
    expect([
      await by({}),
      await by({ rule: "overlap" }),
      await by({ share: 1 / 3 }),
      await by({ share: 0.34 }),
    ]).toEqual([[], [1], [1], []]);
    await expect(by({ rule: "overlap", share: 0.5 })).rejects.toThrow(/share goes with/);
  });

  test("each object and timepoint becomes an ROI on its planes", async () => {
    const rois = await (await movie()).image.roisFromMask();
    expect(rois.map(({ name, shapes }) => [name, shapes[0]?.t, shapes.map(({ z }) => z)])).toEqual([
      ["1", 0, [0, 1, 2]],
      ["2147483653", 0, [3]],
      ["1", 1, [0, 1, 2]],
      ["3", 1, [1]],
    ]);
  });

  test("types are written to the rows of this image, frame and object, and the later ROI wins", async () => {
    const { ws, image } = await movie();
    const rows = ["image,frame,label", "movie,1,1", "movie,0,1", "other,0,1", "movie,1,3"];
    const table = await ws.populate(saved(scratch(), "cells.csv", rows.join("\n")));
    const [, late] = (await image.addRois([
      { category: "qc", type: "good", shapes: [corner] },
      { category: "qc", type: "bad", shapes: [{ kind: "point", x: 1, y: 1, t: 1 }] },
      { category: "zone", name: "right", shapes: [box(5, 0, 5, 5)] },
    ])) as [Roi, Roi];
    expect(await image.annotateObjects(table)).toEqual({
      columns: ["qc", "zone"],
      rows: 3,
      objectsWithoutRow: 1,
    });
    await image.annotateObjects(table, { rois: late, column: "zone", value: "clicked" });
    const arrow = await table.toArrow();
    expect([...(arrow.getChild("qc") ?? [])]).toEqual(["", "good", "", "bad"]);
    expect([...(arrow.getChild("zone") ?? [])]).toEqual(["right", "", "", "clicked"]);
    await expect(image.annotateObjects(table, { column: "label" })).rejects.toThrow(/is of type long/);
  });
});
