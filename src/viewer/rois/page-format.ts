import type { Shape } from "../../rois/shapes.js";

/** How a shape's paths are drawn. */
export const FORMS = ["area", "line", "point", "label"] as const;

/** What a shape itself may say of that. */
export const OWN_STYLE = [
  "strokeColor",
  "fillColor",
  "strokeWidth",
  "strokeDashArray",
  "fillRule",
  "fontFamily",
  "fontSize",
  "fontStyle",
] as const;

export type ShapeStyle = Pick<Shape, (typeof OWN_STYLE)[number]> & {
  form: (typeof FORMS)[number];
  arrows: [start: boolean, end: boolean];
  /** Of its ROI. Shapes without a colour of their own get one by this. */
  type: string;
};

/** The numbers that describe a shape, at `SHAPE_FIELDS × position + field`. -1 stands for every z or t. */
export const [ROI_ID, SHAPE_ID, STYLE, Z, T, FIRST_PATH, END_PATH, SHAPE_FIELDS] = [
  0, 1, 2, 3, 4, 5, 6, 7,
] as const;

/** Some thousands of ROIs as flat arrays, which a page can take in without a pause. */
export interface RoiPage {
  shapes: Float64Array;
  /** Left, top, right and bottom of each shape. */
  bounds: Float32Array;
  /** Where each path starts in `points`, and last where they all end. */
  paths: Uint32Array;
  /** x and y in turn, in image pixels, with transforms applied. */
  points: Float32Array;
  styles: ShapeStyle[];
  /** By a shape's position. */
  texts: [number, string][];
}
