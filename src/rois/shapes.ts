// Coordinates are in pixels of the image's level 0, with the top-left corner of the first pixel at (0, 0).
import type { Point } from "../common/polygon.js";

/** OME's A00, A01, A02, A10, A11, A12: x′ = A00·x + A01·y + A02, and y′ = A10·x + A11·y + A12. */
export type Transform = readonly [number, number, number, number, number, number];

export const FILL_RULES = ["evenodd", "nonzero"] as const;
export const PIXEL_RULES = ["imagej"] as const;
export const FONT_FAMILIES = ["serif", "sans-serif", "cursive", "fantasy", "monospace"] as const;
export const FONT_STYLES = ["normal", "bold", "italic", "bolditalic"] as const;
/** Those of OME's units of length that make sense for a stroke or a font. */
export const STYLE_UNITS = ["pixel", "pt", "nm", "µm", "mm", "cm", "in"] as const;

/** A plane, or with an index left out, all planes along that axis. */
export interface PlaneChoice {
  z?: number | undefined;
  t?: number | undefined;
  c?: number | undefined;
}

interface ShapeBase extends PlaneChoice {
  /** Given by the workspace, and unique in it. */
  id?: number;
  text?: string;
  locked?: boolean;
  /** Marks the nucleus of a cell, as QuPath has it. */
  nucleus?: boolean;
  /** `imagej` gives it the pixels that ImageJ would. */
  pixelRule?: (typeof PIXEL_RULES)[number];
  transform?: Transform;
  /** Any CSS colour. It is kept as `#rrggbb` or `#rrggbbaa`. */
  fillColor?: string;
  strokeColor?: string;
  /** `evenodd` by default. */
  fillRule?: (typeof FILL_RULES)[number];
  strokeWidth?: number;
  /** `pixel` by default. */
  strokeWidthUnit?: (typeof STYLE_UNITS)[number];
  strokeDashArray?: readonly number[];
  fontFamily?: (typeof FONT_FAMILIES)[number];
  fontSize?: number;
  /** `pt` by default. */
  fontSizeUnit?: (typeof STYLE_UNITS)[number];
  fontStyle?: (typeof FONT_STYLES)[number];
}

interface Placed extends ShapeBase {
  x: number;
  y: number;
}

interface Marked extends ShapeBase {
  markerStart?: "arrow";
  markerEnd?: "arrow";
}

/** A rectangle with its top-left corner at `x` and `y`. */
export interface RectangleShape extends Placed {
  kind: "rectangle";
  width: number;
  height: number;
}

/** An ellipse around `x` and `y`. */
export interface EllipseShape extends Placed {
  kind: "ellipse";
  radiusX: number;
  radiusY: number;
}

/** A point. */
export interface PointShape extends Placed {
  kind: "point";
}

/** Text, whose baseline starts at `x` and `y`. */
export interface LabelShape extends Placed {
  kind: "label";
}

/** A straight line. */
export interface LineShape extends Marked {
  kind: "line";
  x1: number;
  y1: number;
  x2: number;
  y2: number;
}

/** An open line through several points. */
export interface PolylineShape extends Marked {
  kind: "polyline";
  points: readonly Point[];
}

/** A closed outline, which may have holes. */
export interface PolygonShape extends ShapeBase {
  kind: "polygon";
  points: readonly Point[];
  holes?: readonly (readonly Point[])[];
}

/** A bitmap, from its top-left corner. Its sides are whole numbers. */
export interface MaskShape extends Placed {
  kind: "mask";
  width: number;
  height: number;
  /** In base64: row by row, the most significant bit first, with no padding between rows. */
  bits: string;
}

/**
 * A shape of any kind. Its coordinates are pixels of the full resolution, and the first pixel reaches from 0 to 1.
 *
 * Coordinates lie within ±10⁹. Without `z`, `t` or `c`, a shape is on all planes of that axis. `locked` binds the
 * viewer, but not a cell's code.
 *
 * A shape with an area has the pixels whose centres are inside it. A centre on a left or top edge is inside, and
 * one on a right or bottom edge is not, so shapes that share an edge share no pixel. A line has the pixels that it
 * runs through, whatever its width; a point has the one that it lies in; and a label has none.
 *
 * A shape from ImageJ's files gets the `pixelRule` "imagej" where that could matter, and keeps it through GeoJSON
 * and OME-XML. It then has the pixels of ImageJ 1.54's `getContainedPoints`:
 *
 * - A centre on a polygon's right or bottom edge is inside, and one on its left or top edge is not.
 * - A rectangle or an ellipse fills a box of whole pixels: the corner is cut to a whole number, and the size is
 *   rounded up.
 * - A point has the pixel with the nearest index.
 * - A line covers a band as wide as its stroke, and at least one pixel wide. ImageJ's Measure interpolates a thin
 *   line instead.
 */
export type Shape =
  | RectangleShape
  | EllipseShape
  | PointShape
  | LabelShape
  | LineShape
  | PolylineShape
  | PolygonShape
  | MaskShape;

/** An ROI as it is given: the union of its shapes. */
export interface RoiInput {
  id?: number;
  /** Its name. */
  name?: string;
  /** Free text. */
  description?: string;
  /** What is being annotated, such as "qc". */
  category?: string;
  /** Its value within the category, such as "good". */
  type?: string;
  /** Its shapes. */
  shapes: readonly Shape[];
  /** Numbers that came with it, as from QuPath. `null` stands for one that is not finite. */
  measurements?: Record<string, number | null>;
  /** Any other text that came with it. */
  properties?: Record<string, string>;
}

/** An ROI that `checkRoi` has passed. Text that was not given is empty. */
export interface RoiData extends RoiInput {
  name: string;
  description: string;
  category: string;
  type: string;
}

/** An ROI of a workspace. */
export interface RoiRecord extends RoiData {
  id: number;
  shapes: readonly (Shape & { id: number })[];
}

/** Whether it has an inside. */
export function isArea(shape: Shape): shape is RectangleShape | EllipseShape | PolygonShape | MaskShape {
  return ["rectangle", "ellipse", "polygon", "mask"].includes(shape.kind);
}

export function isOnPlane(shape: PlaneChoice, plane: PlaneChoice): boolean {
  const fits = (own?: number, wanted?: number) => own === undefined || wanted === undefined || own === wanted;
  return fits(shape.z, plane.z) && fits(shape.t, plane.t) && fits(shape.c, plane.c);
}

/** How a message names an ROI. */
export function describeRoi({ id, name }: Pick<RoiRecord, "id" | "name">): string {
  return name ? `ROI ${id} ("${name}")` : `ROI ${id}`;
}

/** The property that holds QuPath's own id of an object, under the name that its tables give it. */
export const QUPATH_ID = "Object ID";
