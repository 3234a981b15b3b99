import type { Point } from "../common/polygon.js";
import { holds, interiorOf } from "./interior.js";
import { boundsOf, outlineOf } from "./outline.js";
import { isArea, type Shape } from "./shapes.js";

export function distanceToSegment([x, y]: Point, [fromX, fromY]: Point, [toX, toY]: Point): number {
  const [dx, dy] = [toX - fromX, toY - fromY];
  const along = Math.min(1, Math.max(0, ((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(x - fromX - along * dx, y - fromY - along * dy);
}

/** How far a point is from the nearest of a shape's edges, or from a point's or a label's position. */
function distanceToOutline(shape: Shape, point: Point): number {
  const closed = isArea(shape);
  let nearest = Infinity;
  for (const path of outlineOf(shape)) {
    for (const [at, to] of path.entries()) {
      const from = at > 0 || closed ? (path.at(at - 1) as Point) : to;
      nearest = Math.min(nearest, distanceToSegment(point, from, to));
    }
  }
  return nearest;
}

/** Whether a point is inside a shape, or within `reach` pixels of its outline. */
export function hits(shape: Shape, point: Point, reach = 0): boolean {
  const [x, y] = point;
  const { left, top, right, bottom } = boundsOf([shape]);
  if (x < left - reach || x > right + reach || y < top - reach || y > bottom + reach) return false;
  return (isArea(shape) && holds(interiorOf(shape), x, y)) || distanceToOutline(shape, point) <= reach;
}
