import type { Point } from "../../src/common/polygon.js";
import { IDENTITY, transformPoint } from "../../src/rois/outline.js";
import type { Shape, Transform } from "../../src/rois/shapes.js";

/** A place at which a shape can be changed. Points are in image pixels. */
export interface Handle {
  at: Point;
  moved(to: Point): Shape;
  /** Set for the middle of an edge, where a drag makes a new corner. */
  inserts?: boolean;
  /** The shape without this corner, where it has enough others. */
  removed?: (() => Shape) | undefined;
}

function inverse([a, b, c, d, e, f]: Transform): Transform {
  const determinant = a * e - b * d || Number.MIN_VALUE;
  return [e, -b, b * f - c * e, -d, a, c * d - a * f].map(
    (part) => part / determinant,
  ) as unknown as Transform;
}

export function boxShape(kind: "rectangle" | "ellipse", [x0, y0]: Point, [x1, y1]: Point): Shape {
  const [width, height] = [Math.abs(x1 - x0), Math.abs(y1 - y0)];
  return kind === "rectangle"
    ? { kind, x: Math.min(x0, x1), y: Math.min(y0, y1), width, height }
    : { kind, x: (x0 + x1) / 2, y: (y0 + y1) / 2, radiusX: width / 2, radiusY: height / 2 };
}

function boxHandles(shape: Shape & { kind: "rectangle" | "ellipse" }, xs: number[], ys: number[]): Handle[] {
  const corner = (across: number, down: number): Point => [xs[across] as number, ys[down] as number];
  return [0, 1, 2, 3].map((which) => ({
    at: corner(which & 1, which >> 1),
    moved: (to) =>
      ({ ...shape, ...boxShape(shape.kind, corner(1 - (which & 1), 1 - (which >> 1)), to) }) as Shape,
  }));
}

function pathHandles(path: readonly Point[], closed: boolean, withPath: (path: Point[]) => Shape): Handle[] {
  return path.flatMap((at, position): Handle[] => {
    const next = path[closed ? (position + 1) % path.length : position + 1];
    const removed = path.length > (closed ? 3 : 2) ? () => withPath(path.toSpliced(position, 1)) : undefined;
    const corner = { at, moved: (to: Point) => withPath(path.with(position, to)), removed };
    if (!next) return [corner];
    const middle: Point = [(at[0] + next[0]) / 2, (at[1] + next[1]) / 2];
    return [
      corner,
      { at: middle, inserts: true, moved: (to) => withPath(path.toSpliced(position + 1, 0, to)) },
    ];
  });
}

function ownHandles(shape: Shape): Handle[] {
  switch (shape.kind) {
    case "rectangle":
      return boxHandles(shape, [shape.x, shape.x + shape.width], [shape.y, shape.y + shape.height]);
    case "ellipse":
      return boxHandles(
        shape,
        [shape.x - shape.radiusX, shape.x + shape.radiusX],
        [shape.y - shape.radiusY, shape.y + shape.radiusY],
      );
    case "line":
      return [
        { at: [shape.x1, shape.y1], moved: ([x1, y1]) => ({ ...shape, x1, y1 }) },
        { at: [shape.x2, shape.y2], moved: ([x2, y2]) => ({ ...shape, x2, y2 }) },
      ];
    case "polyline":
      return pathHandles(shape.points, false, (points) => ({ ...shape, points }));
    case "polygon": {
      const { holes = [] } = shape;
      const ofHoles = holes.flatMap((hole, at) =>
        pathHandles(hole, true, (changed) => ({ ...shape, holes: holes.with(at, changed) })),
      );
      return [...pathHandles(shape.points, true, (points) => ({ ...shape, points })), ...ofHoles];
    }
    case "mask":
      return [];
    default:
      return [{ at: [shape.x, shape.y], moved: ([x, y]) => ({ ...shape, x, y }) }];
  }
}

/** A shape with a transform keeps it: its own coordinates are what changes. */
export function handlesOf(shape: Shape): Handle[] {
  const { transform = IDENTITY, locked } = shape;
  const back = inverse(transform);
  return (locked ? [] : ownHandles(shape)).map((handle) => ({
    ...handle,
    at: transformPoint(transform, handle.at),
    moved: (to) => handle.moved(transformPoint(back, to)),
  }));
}
