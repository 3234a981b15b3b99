import type { Level, Xyz } from "./pixel-source.js";

export const AXES = ["x", "y", "z"] as const;

export function perAxis(value: (axis: keyof Xyz) => number): Xyz {
  return { x: value("x"), y: value("y"), z: value("z") };
}

export function fullLevel(size: Xyz, chunk: Level["chunk"]): Level {
  return { size: perAxis((axis) => size[axis]), scale: perAxis(() => 1), offset: perAxis(() => 0), chunk };
}

/** The steps from one level to the next that writers take, the likeliest first. */
const STEPS = [2, 4, 3, 8, 5, 6, 16, 10, 32];

/**
 * The scale of a level of which only the size is known. Halving 1001 pixels gives 500 or 501, and either
 * way a pixel is 2 wide; the plain ratio is the last resort, as it would shift the far edge.
 */
export function scaleFromSize(size: Xyz, full: Xyz, finer: Level): Xyz {
  const fits = (axis: keyof Xyz, step: number): boolean =>
    Math.abs(size[axis] - full[axis] / (finer.scale[axis] * step)) < 1;
  const shared = STEPS.find((step) => fits("x", step) && fits("y", step));
  return perAxis((axis) => {
    if (shared && axis !== "z") return finer.scale[axis] * shared;
    if (size[axis] === finer.size[axis]) return finer.scale[axis];
    const step = STEPS.find((candidate) => fits(axis, candidate));
    return step ? finer.scale[axis] * step : full[axis] / size[axis];
  });
}
