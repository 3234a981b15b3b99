import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { corpus, describeShared, expected } from "../support/shared.js";
import { allPlanes, pixelsAt } from "./support.js";

interface Entry {
  path: string;
  axes: string;
  shape: number[];
  dtype: string;
  sum: number;
  sumByX: number;
}

describeShared("the corpus, as tifffile and zarr-python read it", () => {
  const { images } = JSON.parse(readFileSync(expected("pixels.json"), "utf8")) as { images: Entry[] };

  test.each(images)("$path", async ({ path, axes, shape, dtype, sum, sumByX }) => {
    const source = await pixelsAt(corpus(path));
    const length = (axis: string) => shape[axes.indexOf(axis)] ?? 1;
    const c = length("c") * length("s") * length("i");
    expect(source.size).toEqual({ x: length("x"), y: length("y"), z: length("z"), c, t: length("t") });
    expect(source.dtype).toBe(dtype);
    let total = 0;
    let byX = 0;
    for (const { data, width } of await allPlanes(source)) {
      for (let index = 0; index < data.length; index++) {
        total += Number(data[index]);
        byX += Number(data[index]) * ((index % width) + 1);
      }
    }
    expect(Math.abs(total - sum)).toBeLessThanOrEqual(Math.abs(sum) * 1e-12);
    expect(Math.abs(byX - sumByX)).toBeLessThanOrEqual(Math.abs(sumByX) * 1e-12);
  });
});
