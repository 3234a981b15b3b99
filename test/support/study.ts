import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { setHost } from "../../src/common/task.js";
import { ARRAY_OF, type PixelArray, type PixelType } from "../../src/images/pixel-source.js";
import { encodeTiff } from "../../src/images/write-tiff.js";

export interface Grid {
  /** The id of each square, row by row. */
  ids: (number | bigint)[][];
  /** The side of a square. Its object leaves `gap` pixels free on the right and below. */
  side?: number;
  gap?: number;
  dtype?: PixelType;
}

/** Writes a synthetic mask of squares, and gives its path. */
export function writeMask(path: string, { ids, side = 10, gap = 2, dtype = "uint16" }: Grid): string {
  const [width, height] = [(ids[0]?.length ?? 0) * side, ids.length * side];
  const plane = new ARRAY_OF[dtype](width * height) as PixelArray;
  for (let at = 0; at < plane.length; at++) {
    const [x, y] = [at % width, Math.floor(at / width)];
    const id =
      x % side < side - gap && y % side < side - gap
        ? (ids[Math.floor(y / side)]?.[Math.floor(x / side)] ?? 0)
        : 0;
    plane[at] = dtype.endsWith("int64") ? BigInt(id) : Number(id);
  }
  writeFileSync(path, encodeTiff({ width, height, dtype, planes: [plane] }));
  return path;
}

/** Writes a synthetic image whose channels are flat: the first holds 100, the second 200, and so on. */
export function writeImage(
  path: string,
  width: number,
  height: number,
  names = ["DAPI"],
  pixelSize?: number,
): string {
  const planes = names.map((_, c) => new Uint16Array(width * height).fill(100 * (c + 1)));
  writeFileSync(
    path,
    encodeTiff({
      width,
      height,
      dtype: "uint16",
      planes,
      channels: names.map((name) => ({ name })),
      pixelSize,
    }),
  );
  return path;
}

export function writeText(path: string, ...lines: string[]): string {
  writeFileSync(path, `${lines.join("\n")}\n`);
  return path;
}

/** An image, a mask of squares and a table, ready for `view(image, files)`. */
export function writeStudy(folder: string, grid: Grid, ...table: string[]) {
  const side = grid.side ?? 10;
  const image = writeImage(join(folder, "a.tif"), (grid.ids[0]?.length ?? 0) * side, grid.ids.length * side);
  const mask = writeMask(join(folder, "a_mask.tif"), grid);
  return {
    image,
    files: { mask, ...(table.length > 0 && { table: writeText(join(folder, "cells.csv"), ...table) }) },
  };
}

/** Collects the library's warnings for the rest of a test. */
export function collectWarnings(): string[] {
  const warnings: string[] = [];
  setHost({ warn: (message) => warnings.push(message) });
  onTestFinished(() => setHost({}));
  return warnings;
}
