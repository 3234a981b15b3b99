import { afterEach, describe, expect, test } from "vitest";
import { setHost } from "../../src/common/task.js";
import { halvingPyramid } from "../../src/images/halving.js";
import {
  ARRAY_OF,
  type Level,
  type PixelSource,
  type PixelType,
  type Region,
} from "../../src/images/pixel-source.js";
import type { Pyramid } from "../../src/images/pyramid.js";

interface Picture {
  size: [x: number, y: number, z?: number];
  /** The value at a position, in pixels of level 0. Pixel `i` has its centre at `i + 0.5`. */
  value(x: number, y: number, z: number, level: number): number | bigint;
  dtype?: PixelType;
  levels?: { scale: [x: number, y: number, z?: number]; offset?: number; round?: (size: number) => number }[];
  strips?: boolean;
}

/** A source whose levels each sample `value` at their pixels' centres. It notes what is read. */
function sourceOf({ size: [x, y, z = 1], value, dtype = "float32", levels = [], strips }: Picture) {
  const reads: Region[] = [];
  const all = [{ scale: [1, 1] } as (typeof levels)[0], ...levels].map(
    ({ scale: [sx, sy, sz = 1], offset = 0, round = Math.ceil }): Level => ({
      size: { x: round((x - offset) / sx), y: round((y - offset) / sy), z: round(z / sz) },
      scale: { x: sx, y: sy, z: sz },
      offset: { x: offset, y: offset, z: 0 },
      chunk: strips ? { width: x, height: 16 } : { width: 256, height: 256 },
    }),
  );
  const source: PixelSource = {
    size: { x, y, z, c: 1, t: 1 },
    dtype,
    channels: [{ name: "DNA" }],
    rgb: false,
    levels: all,
    calibration: { pixelSize: {} },
    async read(region) {
      reads.push(region);
      const { size, scale, offset } = all[region.level] as Level;
      if (region.x + region.width > size.x || region.y + region.height > size.y || region.z >= size.z)
        throw new Error("Read past the edge.");
      const data = new ARRAY_OF[dtype](region.width * region.height);
      for (let index = 0; index < data.length; index++) {
        const [column, row] = [
          region.x + (index % region.width),
          region.y + Math.floor(index / region.width),
        ];
        data[index] = value(
          offset.x + (column + 0.5) * scale.x,
          offset.y + (row + 0.5) * scale.y,
          (region.z + 0.5) * scale.z,
          region.level,
        );
      }
      return data;
    },
  };
  return { source, reads };
}

const tileAt = (pyramid: Pyramid, level: number, x = 0, y = 0, z = 0, signal?: AbortSignal) =>
  pyramid.readTile({ level, c: 0, z, t: 0, x, y }, signal);

/** The largest of `error` over every pixel of a level. */
async function worst(
  pyramid: Pyramid,
  level: number,
  error: (value: number | bigint, x: number, y: number) => number,
  z = 0,
) {
  const { width = 0, height = 0 } = pyramid.levels[level] ?? {};
  let most = 0;
  let seen = 0;
  for (let top = 0; top < height; top += 512)
    for (let left = 0; left < width; left += 512) {
      const tile = await tileAt(pyramid, level, left / 512, top / 512, z);
      for (let index = 0; index < tile.data.length; index++, seen++)
        most = Math.max(
          most,
          error(
            tile.data[index] as number,
            left + (index % tile.width),
            top + Math.floor(index / tile.width),
          ),
        );
    }
  expect(seen).toBe(width * height);
  return most;
}

afterEach(() => setHost({}));

test("levels halve, rounding up, until one tile holds them; nothing is read before a tile is", () => {
  const { source, reads } = sourceOf({ size: [2049, 700], value: () => 0 });
  const pyramid = halvingPyramid(source, "mean");
  expect(pyramid.levels.map(({ width, height }) => [width, height])).toEqual([
    [2049, 700],
    [1025, 350],
    [513, 175],
    [257, 88],
  ]);
  expect(halvingPyramid(source, "mean")).toBe(pyramid);
  expect(reads).toEqual([]);
});

describe("derived levels", () => {
  test.each([false, true])("hold the mean of what each pixel covers (strips: %s)", async (strips) => {
    const { source } = sourceOf({ size: [2052, 1100], value: (x, y) => x + 3 * y, strips });
    for (const level of [1, 2]) {
      const centre = (index: number) => (index + 0.5) * 2 ** level;
      expect(
        await worst(halvingPyramid(source, "mean"), level, (value, x, y) =>
          Math.abs(Number(value) - centre(x) - 3 * centre(y)),
        ),
      ).toBe(0);
    }
  });

  test.each<[PixelType, (number | bigint)[], (number | bigint)[]]>([
    ["float32", [1, Number.NaN, Number.NaN, Number.NaN, Infinity, 2, 7], [1, Number.NaN, Infinity, 7]],
    ["uint8", [255, 255, 0, 1, 1, 2, 9], [255, 0, 2, 9]],
    ["int16", [-32768, -32768, -1, -2, 4, 8, 9], [-32768, -2, 6, 9]],
    ["int64", [-(2n ** 40n), 0n, 2n, 4n, 0n, 0n, 9n], [-(2n ** 39n), 3n, 0n, 9n]],
  ])("of %s leave out NaN, round to even and keep an odd last pixel", async (dtype, end, halved) => {
    const value = (x: number) => end[Math.floor(x) - 600] ?? (end[0] as number);
    const { source } = sourceOf({ size: [607, 1], dtype, value });
    expect([...(await tileAt(halvingPyramid(source, "mean"), 1)).data.slice(300)]).toEqual(halved);
  });

  test("of a mask keep 64-bit ids exactly", async () => {
    const id = (x: number, y: number) => 2n ** 63n + BigInt(Math.floor(x) * 1000 + Math.floor(y));
    const { source } = sourceOf({ size: [1031, 41], dtype: "uint64", value: id });
    expect(
      await worst(halvingPyramid(source, "nearest"), 2, (value, x, y) => Number(value !== id(4 * x, 4 * y))),
    ).toBe(0);
  });

  test("read each strip once, a band at a time, and are kept", async () => {
    const { source, reads } = sourceOf({ size: [4100, 1500], dtype: "uint8", value: () => 1, strips: true });
    const pyramid = halvingPyramid(source, "nearest");
    for (const level of [4, 3, 2, 1]) await worst(pyramid, level, () => 0);
    expect(reads.map(({ y, width, height }) => [y, width, height])).toEqual([
      [0, 4100, 512],
      [512, 4100, 512],
      [1024, 4100, 476],
    ]);
  });
});

describe("stored levels", () => {
  test.each<[string, Picture["levels"], number]>([
    ["halving with sizes rounded down", [2, 4, 8].map((s) => ({ scale: [s, s], round: Math.floor })), 3],
    ["shrinking by 3", [{ scale: [3, 3] }, { scale: [9, 9] }], 1],
    ["shrinking by 4", [{ scale: [4, 4], round: Math.floor }], 1],
    ["shrinking unevenly", [{ scale: [6, 2] }], 1],
    ["shifted", [{ scale: [8, 8], offset: -3.5 }], 1],
  ])("%s are used, and draw each thing where level 0 has it", async (_, levels, used) => {
    const { source, reads } = sourceOf({ size: [2101, 1051], value: (x, y) => x + y, levels });
    // Inside the last pixel, which the image only partly fills. A tenth of a coarse pixel is 0.8.
    const inside = (x: number, y: number) => x < 261 && y < 130;
    const apart = await worst(
      halvingPyramid(source, "mean"),
      3,
      (value, x, y) => Number(inside(x, y)) * Math.abs(Number(value) - 8 * (x + y + 1)),
    );
    expect(apart).toBeLessThan(0.8);
    expect(new Set(reads.map(({ level }) => level))).toEqual(new Set([used]));
  });

  test("that shrink z serve an image by the nearest plane, and never a mask", async () => {
    const { source } = sourceOf({
      size: [600, 8, 9],
      value: (_x, _y, z) => Math.floor(z),
      levels: [{ scale: [2, 2, 2], round: Math.floor }],
    });
    const shown = async (shrinking: "mean" | "nearest") =>
      Promise.all(
        [0, 3, 8].map(async (z) => (await tileAt(halvingPyramid(source, shrinking), 1, 0, 0, z)).data[0]),
      );
    expect(await shown("mean")).toEqual([1, 3, 7]);
    expect(await shown("nearest")).toEqual([0, 3, 8]);
  });

  const objectAt = (x: number, y: number) =>
    x % 40 < 31 && y % 40 < 31 ? 10 + 2 * (Math.floor(x / 40) + 100 * Math.floor(y / 40)) : 0;

  test("of a sound mask are checked on a window of level 0, once", async () => {
    const { source, reads } = sourceOf({
      size: [4000, 2000],
      dtype: "uint32",
      value: objectAt,
      levels: [{ scale: [3, 3] }],
    });
    const pyramid = halvingPyramid(source, "nearest");
    const near = (id: number | bigint, x: number, y: number) =>
      [0.5, 3.5].some((dx) => [0.5, 3.5].some((dy) => objectAt(4 * x + dx, 4 * y + dy) === id));
    expect(await worst(pyramid, 2, (id, x, y) => Number(!near(id, x, y)))).toBe(0);
    expect(reads.filter(({ level }) => level === 0).map(({ width }) => width < 1100)).toEqual([true]);
  });

  test("of a mask that were averaged are set aside, with a warning", async () => {
    const warnings: string[] = [];
    setHost({ warn: (message) => warnings.push(message) });
    const value = (x: number, y: number, _: number, level: number) =>
      level ? (objectAt(x - 0.5, y) + objectAt(x + 0.5, y)) / 2 : objectAt(x, y);
    const { source } = sourceOf({ size: [1200, 600], dtype: "uint32", value, levels: [{ scale: [2, 2] }] });
    expect(
      await worst(halvingPyramid(source, "nearest"), 1, (id, x, y) => Number(id !== objectAt(2 * x, 2 * y))),
    ).toBe(0);
    expect(warnings).toEqual([expect.stringContaining("averaging")]);
  });
});

test("an address outside the pyramid is refused", async () => {
  const pyramid = halvingPyramid(sourceOf({ size: [600, 10], value: () => 0 }).source, "mean");
  await expect(tileAt(pyramid, 2)).rejects.toThrow("level must be a whole number from 0 to 1, not 2.");
  await expect(tileAt(pyramid, 1, 1)).rejects.toThrow(/x must be 0/);
});
