import { expect } from "vitest";
import { fullLevel } from "../../../src/images/levels.js";
import {
  ARRAY_OF,
  type PixelArray,
  type PixelSource,
  type PixelType,
} from "../../../src/images/pixel-source.js";
import type { Table } from "../../../src/index.js";

export type Expected = Record<string, string | undefined>[];

export async function column(table: Table, name: string): Promise<unknown[]> {
  return Array.from((await table.toArrow()).getChild(name) ?? []);
}

/** These are square roots, so where they should be 0 the other tool's rounding error of 1e-15 shows as 1e-7. */
const ROOTS = /^(axis_minor_length|eccentricity)/;

/** Row by row, to a relative 1e-6. `rename` gives the table's name for an expected column. */
export async function expectRows(table: Table, expected: Expected, rename = (name: string) => name) {
  const arrow = await table.toArrow();
  expect(arrow.numRows).toBe(expected.length);
  expect(expected.length).toBeGreaterThan(0);
  const wrong = Object.keys(expected[0] ?? {}).flatMap((name) => {
    const values = arrow.getChild(rename(name));
    if (!values) return [`no column ${rename(name)}`];
    return expected.flatMap((row, at) => {
      const [ours, theirs] = [Number(values.get(at)), Number(row[name])];
      const close = Number.isFinite(theirs) && Math.abs(ours - theirs) <= 1e-6 * Math.abs(theirs);
      const bothZero = ROOTS.test(name) && Math.max(ours, theirs) < 1e-6;
      return close || bothZero || Object.is(ours, theirs) ? [] : `${name}[${at}]: ${ours}, not ${theirs}`;
    });
  });
  expect(wrong.slice(0, 10)).toEqual([]);
}

/** One plane a channel, held in memory. */
export function inMemory(
  dtype: PixelType,
  width: number,
  planes: Record<string, readonly (number | bigint)[]>,
  calibration: PixelSource["calibration"] = { pixelSize: {} },
): PixelSource {
  const values = Object.values(planes);
  const size = { x: width, y: (values[0]?.length ?? 0) / width, z: 1, c: values.length, t: 1 };
  return {
    size,
    dtype,
    channels: Object.keys(planes).map((name) => ({ name })),
    rgb: false,
    levels: [fullLevel(size, { width, height: size.y })],
    calibration,
    async read({ c, x, y, width: across, height }) {
      const at = (i: number) => values[c]?.[(y + Math.floor(i / across)) * width + x + (i % across)];
      return new ARRAY_OF[dtype](
        Array.from({ length: across * height }, (_, i) => at(i)) as never,
      ) as PixelArray;
    },
  };
}
