import type { Point, Ring } from "../common/polygon.js";
import { runsOfMask } from "./mask-bits.js";
import type { EllipseShape, Shape, Transform } from "./shapes.js";
import { traceRuns } from "./trace.js";

/** An upright box, in pixels. */
export interface Bounds {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export const IDENTITY: Transform = [1, 0, 0, 0, 1, 0];

export function transformPoint([a, b, c, d, e, f]: Transform, [x, y]: Point): Point {
  return [a * x + b * y + c, d * x + e * y + f];
}

/** The shape, with `outer` applied after its own transform. */
export function transformed<S extends Shape>(shape: S, outer: Transform): S {
  const [a, b, , d, e] = outer;
  const [p, q, r, s, t, u] = shape.transform ?? IDENTITY;
  const [x, y] = transformPoint(outer, [r, u]);
  return { ...shape, transform: [a * p + b * s, a * q + b * t, x, d * p + e * s, d * q + e * t, y] };
}

/** The shape, moved by so many pixels of the image. */
export function translated<S extends Shape>(shape: S, dx: number, dy: number): S {
  if (shape.transform) return transformed(shape, [1, 0, dx, 0, 1, dy]);
  const move = (ring: Ring): Ring => ring.map(([x, y]) => [x + dx, y + dy]);
  const own: Shape = shape;
  if (own.kind === "line")
    return { ...shape, x1: own.x1 + dx, y1: own.y1 + dy, x2: own.x2 + dx, y2: own.y2 + dy };
  if (own.kind !== "polygon" && own.kind !== "polyline") return { ...shape, x: own.x + dx, y: own.y + dy };
  return {
    ...shape,
    points: move(own.points),
    ...("holes" in own && own.holes && { holes: own.holes.map(move) }),
  };
}

/** The transform that takes the unit circle to an ellipse. */
export function ellipseTransform({ x, y, radiusX, radiusY, transform = IDENTITY }: EllipseShape): Transform {
  const [a, b, , d, e] = transform;
  const [centreX, centreY] = transformPoint(transform, [x, y]);
  return [a * radiusX, b * radiusY, centreX, d * radiusX, e * radiusY, centreY];
}

/** How far, in pixels, straight edges may stray from the curve that they stand for. */
export const CURVE_TOLERANCE = 0.01;
const MOST_EDGES_A_QUARTER = 512;

/** How many edges a quarter of a circle needs. */
function edgesForQuarter(radius: number): number {
  const needed = (Math.PI / 4) * Math.sqrt(radius / (2 * CURVE_TOLERANCE));
  return Math.min(MOST_EDGES_A_QUARTER, Math.max(8, Math.ceil(needed)));
}

function ellipseRing(shape: EllipseShape): Ring {
  const matrix = ellipseTransform(shape);
  const count = 4 * edgesForQuarter(Math.hypot(matrix[0], matrix[1], matrix[3], matrix[4]));
  return Array.from({ length: count }, (_, at) =>
    transformPoint(matrix, [Math.cos((2 * Math.PI * at) / count), Math.sin((2 * Math.PI * at) / count)]),
  );
}

function boxRing({ x, y, width, height }: { x: number; y: number; width: number; height: number }): Ring {
  return [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
  ];
}

function ownOutline(shape: Exclude<Shape, EllipseShape>): readonly Ring[] {
  switch (shape.kind) {
    case "rectangle":
      return [boxRing(shape)];
    case "polygon":
      return [shape.points, ...(shape.holes ?? [])];
    case "polyline":
      return [shape.points];
    case "line":
      return [
        [
          [shape.x1, shape.y1],
          [shape.x2, shape.y2],
        ],
      ];
    case "mask":
      return traceRuns(runsOfMask(shape)).map((ring) => ring.map(([x, y]) => [x + shape.x, y + shape.y]));
    default:
      return [[[shape.x, shape.y]]];
  }
}

/**
 * A shape's paths in the image, with its transform applied. Those of an area are closed rings, holes
 * included; a line has one open path; a point or a label has one path of one point.
 */
export function outlineOf(shape: Shape): readonly Ring[] {
  if (shape.kind === "ellipse") return [ellipseRing(shape)];
  const { transform } = shape;
  const paths = ownOutline(shape);
  return transform ? paths.map((path) => path.map((point) => transformPoint(transform, point))) : paths;
}

export function boundsOfPaths(paths: readonly Ring[]): Bounds {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const path of paths) {
    for (const point of path) {
      left = Math.min(left, point[0]);
      right = Math.max(right, point[0]);
      top = Math.min(top, point[1]);
      bottom = Math.max(bottom, point[1]);
    }
  }
  return { left, top, right, bottom };
}

function extremes(shape: Shape): readonly Ring[] {
  if (shape.kind === "mask") return outlineOf({ ...shape, kind: "rectangle" });
  if (shape.kind !== "ellipse") return outlineOf(shape);
  const [a, b, x, d, e, y] = ellipseTransform(shape);
  const [across, down] = [Math.hypot(a, b), Math.hypot(d, e)];
  return [boxRing({ x: x - across, y: y - down, width: 2 * across, height: 2 * down })];
}

/** The smallest upright box around shapes, without the width of strokes and text. */
export function boundsOf(shapes: readonly Shape[]): Bounds {
  return boundsOfPaths(shapes.flatMap(extremes));
}
