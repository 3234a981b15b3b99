import { AXES, perAxis } from "./levels.js";
import type { Xyz } from "./pixel-source.js";

/** An affine transformation, by rows: the new x is `x.x * x + x.y * y + x.z * z + x.shift`. */
export type Affine = Record<keyof Xyz, Xyz & { shift: number }>;

export function affineOf(
  factor: (row: keyof Xyz, column: keyof Xyz) => number,
  shift: (row: keyof Xyz) => number,
): Affine {
  const rowOf = (row: keyof Xyz) => ({
    ...perAxis((column) => factor(row, column) + 0),
    shift: shift(row) + 0,
  });
  return { x: rowOf("x"), y: rowOf("y"), z: rowOf("z") };
}

export function scaling(scale: Partial<Xyz> = {}, shift: Partial<Xyz> = {}): Affine {
  return affineOf(
    (row, column) => (row === column ? (scale[row] ?? 1) : 0),
    (row) => shift[row] ?? 0,
  );
}

const sum = (term: (axis: keyof Xyz) => number) => term("x") + term("y") + term("z");

function transformed(affine: Affine, point: Xyz): Xyz {
  return perAxis((row) => affine[row].shift + sum((axis) => affine[row][axis] * point[axis]));
}

/** `first`, and then `second`. */
export function composed(first: Affine, second: Affine): Affine {
  const shift = transformed(second, { x: first.x.shift, y: first.y.shift, z: first.z.shift });
  return affineOf(
    (row, column) => sum((axis) => second[row][axis] * first[axis][column]),
    (row) => shift[row],
  );
}

/** Nothing for a transformation that flattens space. */
export function inverted(affine: Affine): Affine | undefined {
  const after = (axis: keyof Xyz, steps: number) => AXES[(AXES.indexOf(axis) + steps) % 3] as keyof Xyz;
  const cofactor = (row: keyof Xyz, column: keyof Xyz) =>
    affine[after(row, 1)][after(column, 1)] * affine[after(row, 2)][after(column, 2)] -
    affine[after(row, 1)][after(column, 2)] * affine[after(row, 2)][after(column, 1)];
  const determinant = sum((axis) => affine.x[axis] * cofactor("x", axis));
  const largest = AXES.reduce((all, axis) => all * stepAlong(affine, axis), 1);
  if (!(Math.abs(determinant) > 1e-9 * largest)) return undefined;
  const factor = (row: keyof Xyz, column: keyof Xyz) => cofactor(column, row) / determinant;
  return affineOf(factor, (row) => -sum((axis) => factor(row, axis) * affine[axis].shift));
}

/** The length that one step along an axis is given. */
export function stepAlong(affine: Affine, axis: keyof Xyz): number {
  return Math.hypot(affine.x[axis], affine.y[axis], affine.z[axis]);
}

/** Whether it only enlarges, shrinks and shifts. */
export function isUpright(affine: Affine): boolean {
  return AXES.every((row) => AXES.every((to) => (row === to ? affine[row][to] > 0 : affine[row][to] === 0)));
}

/** The upright box around what becomes of the box between two corners. */
export function boundsOf(affine: Affine, from: Xyz, to: Xyz): { low: Xyz; high: Xyz } {
  const bound = (pick: (a: number, b: number) => number) =>
    perAxis(
      (row) =>
        affine[row].shift + sum((axis) => pick(affine[row][axis] * from[axis], affine[row][axis] * to[axis])),
    );
  return { low: bound(Math.min), high: bound(Math.max) };
}
