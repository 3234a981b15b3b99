import type { RoiData, Shape } from "../../rois/shapes.js";

/** An ROI's category and type, for outputs that cannot leave them blank. */
export function classOf({ category, type, name }: RoiData): { category: string; type: string } {
  return { category: category || "annotation", type: type || name || "region" };
}

/** Points are clicks, and labels are remarks. All else is a region. */
export function isRegion({ kind }: Shape): boolean {
  return kind !== "point" && kind !== "label";
}

/** The timepoints at which any of the shapes is. Where there is no need to tell them apart, one `undefined`. */
export function timepointsOf(shapes: readonly Shape[], count: number): (number | undefined)[] {
  if (count === 1) return [undefined];
  return [...Array(count).keys()].filter((t) => shapes.some((shape) => (shape.t ?? t) === t));
}
