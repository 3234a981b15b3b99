import { describe, expect, test } from "vitest";
import { rowSpans } from "../../src/common/polygon.js";
import { checkRoi, checkShape } from "../../src/rois/check.js";
import { hits } from "../../src/rois/hit.js";
import { addRun, maskOfRuns, type RowRuns } from "../../src/rois/mask-bits.js";
import { medianInPasses } from "../../src/rois/median.js";
import { boundsOf, translated } from "../../src/rois/outline.js";
import { bridged, nestRings, unbridged } from "../../src/rois/rings.js";
import type { Shape } from "../../src/rois/shapes.js";
import { coverOf } from "../../src/rois/spans.js";
import { traceRuns } from "../../src/rois/trace.js";
import { scratchFolders } from "../support/scratch.js";
import { box, DONUT, EVERY_SHAPE, oracle, pixelsOf, ring, saved, seeded } from "./support.js";

const scratch = scratchFolders();

function star(random: () => number, count: number) {
  return Array.from({ length: count }, (_, at) => {
    const [angle, radius] = [(2 * Math.PI * at) / count, 10 + 30 * random()];
    return [35 + radius * Math.cos(angle), 25 + radius * Math.sin(angle)] as const;
  });
}

describe("the pixels of a shape", () => {
  test("are those that Shapely finds, under any transform", async () => {
    const random = seeded(1);
    const plain: Shape[] = [
      box(3.2, 4.7, 20.1, 11.6),
      { kind: "ellipse", x: 30.3, y: 20.1, radiusX: 17.3, radiusY: 8.9 },
      translated(DONUT, 0.13, 0.27),
      { kind: "polygon", points: star(random, 300) },
      { kind: "polyline", points: star(random, 5) },
      { kind: "polyline", points: star(random, 90) },
    ];
    const skewed = plain.map(
      (shape): Shape => ({ ...shape, transform: [0.91, -0.53, 20.2, 0.37, -1.13, 40.4] }),
    );
    const cases = [...plain, ...skewed].map((shape) => [shape]).concat([plain.slice(0, 3), skewed]);
    const expected = await oracle<number[][][]>("pixels", saved(scratch(), "shapes.json", cases));
    expect(expected.every(({ length }) => length > 20)).toBe(true);
    expect(cases.map(pixelsOf)).toEqual(expected);
  });

  test("follow the lasso's rule", () => {
    for (const points of [star(seeded(2), 200), ring(0.5, 0.5, 8.5, 0.5, 8.5, 4.5, 0.5, 4.5)]) {
      const lasso = (y: number, x: number) => rowSpans([points], y).filter((end) => end <= x).length % 2;
      const all = pixelsOf([box(0, 0, 80, 60)]);
      expect(pixelsOf([{ kind: "polygon", points }])).toEqual(all.filter(([y = 0, x = 0]) => lasso(y, x)));
    }
  });

  test("go to one side only of an edge that runs through their centres", () => {
    for (let side = 2; side < 60; side++) {
      const upper = pixelsOf([{ kind: "polygon", points: ring(0, 0, side, 0, side, side) }]);
      const lower = pixelsOf([{ kind: "polygon", points: ring(0, 0, side, side, 0, side) }]);
      expect([upper.length, lower.length]).toEqual([(side * (side + 1)) / 2, (side * (side - 1)) / 2]);
    }
  });

  test("depend on the fill rule where an outline winds twice", () => {
    const points = ring(0, 0, 6, 0, 6, 6, 2, 6, 2, 2, 4, 2, 4, 4, 0, 4);
    expect(pixelsOf([{ kind: "polygon", points }])).toHaveLength(28);
    expect(pixelsOf([{ kind: "polygon", points, fillRule: "nonzero" }])).toHaveLength(32);
  });

  test.each<[string, Shape, number[]]>([
    ["a point", { kind: "point", x: 3, y: 4.9 }, [4, 3]],
    ["a label", { kind: "label", x: 3, y: 4, text: "a" }, []],
    ["a diagonal", { kind: "line", x1: 3, y1: 0, x2: 0, y2: 3 }, [0, 2, 1, 1, 2, 0]],
    ["a line between rows", { kind: "line", x1: 1, y1: 2, x2: 3, y2: 2 }, [2, 1, 2, 2]],
    ["a line between columns", { kind: "line", x1: 2, y1: 1, x2: 2, y2: 3 }, [1, 2, 2, 2]],
    ["a line of no length", { kind: "line", x1: 1, y1: 2, x2: 1, y2: 2 }, [2, 1]],
    [
      "a mask, high bit first",
      { kind: "mask", x: 5, y: 1, width: 3, height: 3, bits: "iYA=" },
      [1, 5, 2, 6, 3, 6, 3, 7],
    ],
    ["a flattened ellipse", { kind: "ellipse", x: 5, y: 5.5, radiusX: 3, radiusY: 0 }, []],
  ])("of %s", (_, shape, expected) => {
    expect(pixelsOf([shape]).flat()).toEqual(expected);
  });

  test("of a union come once", () => {
    expect(coverOf([box(0, 0, 4, 2), box(2, 0, 4, 1), box(6, 0, 1, 1), box(9, 0, 1, 1)]).row(0)).toEqual([
      0, 7, 9, 10,
    ]);
  });

  test("come back from their outlines, from a bridged outline and from a mask", () => {
    const random = seeded(3);
    for (const density of [0.3, 0.5, 0.7, 0.9]) {
      const pixels = pixelsOf([box(1, 1, 30, 30)]).filter(() => random() < density);
      const rows: RowRuns = new Map();
      for (const [y = 0, x = 0] of pixels) addRun(rows, y, x, x + 1);
      const polygons = nestRings(traceRuns(rows));
      expect(pixelsOf(polygons)).toEqual(pixels);
      expect(pixelsOf(polygons.map((each) => ({ kind: "polygon", points: bridged(each) })))).toEqual(pixels);
      expect(pixelsOf([maskOfRuns(rows)])).toEqual(pixels);
    }
    expect(unbridged(bridged(DONUT))).toEqual([DONUT.points, ...DONUT.holes]);
  });
});

test("moving a shape moves its pixels and its bounds", () => {
  for (const shape of EVERY_SHAPE) {
    const moved = translated(shape, 7, 3);
    expect(pixelsOf([moved])).toEqual(pixelsOf([shape]).map(([y = 0, x = 0]) => [y + 3, x + 7]));
    expect(boundsOf([moved]).left).toBeCloseTo(boundsOf([shape]).left + 7);
  }
  const upright = {
    kind: "ellipse",
    x: 0,
    y: 0,
    radiusX: 4,
    radiusY: 2,
    transform: [0, -1, 10, 1, 0, 20],
  } as const;
  expect(boundsOf([upright])).toEqual({ left: 8, top: 16, right: 12, bottom: 24 });
});

test("a hit is inside an area but not its holes, or near an outline", () => {
  expect([hits(DONUT, [3, 3]), hits(DONUT, [7, 7]), hits(DONUT, [7, 7], 2), hits(DONUT, [0, 9], 2)]).toEqual([
    true,
    false,
    true,
    true,
  ]);
  const open = { kind: "polyline", points: ring(0, 0, 10, 0, 10, 10) } as const;
  expect([hits(open, [5, 1], 1), hits(open, [5, 5], 1), hits(open, [8, 3], 1)]).toEqual([true, false, false]);
});

test("the median in passes is that of the sorted values", async () => {
  const random = seeded(4);
  const makers = [
    () => Math.floor(random() * 65536) - 30000,
    () => Math.floor(random() * 2 ** 32),
    () => (random() - 0.5) * 10 ** (random() * 60 - 30),
    () => -1 - random() * 1e-13,
    () => [-Infinity, -0, 0, 1, Infinity][Math.floor(random() * 5)] as number,
  ];
  for (const make of makers) {
    for (const count of [3, 1000, 1001]) {
      const values = Float64Array.from({ length: count }, make);
      const sorted = [...values.toSorted()];
      let passes = 0;
      async function* pass() {
        passes++;
        yield* [values.subarray(0, 2), values.subarray(2)];
      }
      const spread = {
        count,
        min: Math.min(...sorted),
        max: Math.max(...sorted),
        whole: values.every(Number.isInteger),
      };
      const middle = ((sorted[(count - 1) >> 1] as number) + (sorted[count >> 1] as number)) / 2;
      expect((await medianInPasses(pass, spread)) + 0).toBe(middle + 0);
      expect(passes).toBeLessThanOrEqual(4);
    }
  }
});

describe("the validator", () => {
  test("keeps every field, and gives colours one form", () => {
    expect(checkRoi({ shapes: EVERY_SHAPE }).shapes).toStrictEqual(EVERY_SHAPE);
    expect(
      checkShape({ ...box(0, 0, 1, 1), strokeColor: "Blue", fillColor: "rgba(255,0,0,0.5)", z: null }),
    ).toStrictEqual({ ...box(0, 0, 1, 1), strokeColor: "#0000ff", fillColor: "#ff000080" });
  });

  test.each<[unknown, RegExp]>([
    [{ kind: "rectangel" }, /Did you mean "rectangle"/],
    [{ ...box(0, 0, 1, 1), widht: 2 }, /Did you mean "width"/],
    [{ kind: "point", x: 1 }, /point's y is missing/],
    [box(0, Number.NaN, 1, 1), /y must be a number within ±1e9, not NaN/],
    [box(0, 0, -1, 1), /width must be a number from 0/],
    [{ kind: "polygon", points: ring(0, 0, 1, 1) }, /at least 3/],
    [{ kind: "polyline", points: [[0, 0], [1]] }, /points\[1\] must be \[x, y\]/],
    [{ ...box(0, 0, 1, 1), transform: [1, 0, 0, 1] }, /six numbers/],
    [{ kind: "mask", x: 0, y: 0, width: 9, height: 9, bits: "AA==" }, /needs 11 bytes/],
    [{ shapes: [] }, /at least one shape/],
    [{ shapes: [box(0, 0, 1, 1)], measurements: { a: "1" } }, /measurement "a" must be a number/],
  ])("refuses %j", (value, message) => {
    expect(() => checkRoi(value)).toThrow(message);
  });
});
