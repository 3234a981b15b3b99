import { type Point, type Ring, ringContains } from "../common/polygon.js";
import { boundsOfPaths } from "./outline.js";
import type { PolygonShape, Shape } from "./shapes.js";

export function samePoint(a: Point | undefined, b: Point | undefined): boolean {
  return a?.[0] === b?.[0] && a?.[1] === b?.[1];
}

/** Without the repeat of its first point with which files close a ring. */
export function opened(ring: Ring): Ring {
  return ring.length > 1 && samePoint(ring[0], ring.at(-1)) ? ring.slice(0, -1) : ring;
}

/** Positive for a ring that runs anticlockwise with y pointing up. */
export function signedArea(ring: Ring): number {
  const twice = ring.reduce((sum, [x, y], at) => {
    const [fromX, fromY] = ring.at(at - 1) as Point;
    return sum + (fromX - x) * (fromY + y);
  }, 0);
  return twice / 2;
}

export function polygonOf([points = [], ...holes]: readonly Ring[]): PolygonShape {
  return { kind: "polygon", points, ...(holes.length > 0 && { holes }) };
}

/** Drawing programs save a polygon of one or two points after a stray click. It is kept as what it is. */
export function pathShape(points: Ring, closed: boolean): Shape {
  const [first] = points;
  if (first && points.length === 1) return { kind: "point", x: first[0], y: first[1] };
  return { kind: closed && points.length !== 2 ? "polygon" : "polyline", points };
}

/** Sorts rings that do not cross into polygons with holes. An island in a hole is a polygon of its own. */
export function nestRings(rings: readonly Ring[]): PolygonShape[] {
  if (rings.length === 1) return [polygonOf(rings)];
  const items = rings
    .map((ring) => ({
      ring,
      area: Math.abs(signedArea(ring)),
      box: boundsOfPaths([ring]),
      holes: [] as Ring[],
    }))
    .sort((a, b) => b.area - a.area);
  const outers = new Set<(typeof items)[number]>();
  for (const [at, item] of items.entries()) {
    // Rings may touch at their corners, but not along an edge.
    const [[x1, y1], [x2, y2]] = item.ring as [Point, Point];
    const [x, y] = [(x1 + x2) / 2, (y1 + y2) / 2];
    const parent = items.findLast(
      ({ ring, box }, other) =>
        other < at &&
        box.left <= x &&
        x <= box.right &&
        box.top <= y &&
        y <= box.bottom &&
        ringContains(ring, x, y),
    );
    if (parent && outers.has(parent)) parent.holes.push(item.ring);
    else outers.add(item);
  }
  return [...outers].map(({ ring, holes }) => polygonOf([ring, ...holes]));
}

/**
 * One outline that fills as the polygon does under the even-odd rule. It goes round the outside, and then from
 * its first point out to each hole, round it, and back along the same line.
 */
export function bridged({ points, holes = [] }: PolygonShape): Ring {
  if (holes.length === 0) return points;
  const start = points[0] as Point;
  // With the holes running the other way, the outline also suits readers that fill by the non-zero rule.
  const against = (hole: Ring): Ring => (signedArea(hole) * signedArea(points) > 0 ? reversed(hole) : hole);
  return [...points, ...holes.flatMap((hole) => [start, ...against(hole), hole[0] as Point])];
}

/** The same ring the other way round, from the same point. */
export function reversed(ring: Ring): Ring {
  return [...ring.slice(0, 1), ...ring.slice(1).reverse()];
}

/** The reverse of `bridged`. Any other outline stays as it is. */
export function unbridged(outline: Ring): Ring[] {
  const parts: Point[][] = [];
  for (const point of outline) {
    if (samePoint(point, outline[0])) parts.push([point]);
    else parts.at(-1)?.push(point);
  }
  const [outer = [], ...detours] = parts;
  const isHole = (detour: Ring): boolean => detour.length >= 5 && samePoint(detour[1], detour.at(-1));
  if (outer.length < 3 || !detours.every(isHole)) return [outline];
  return [outer, ...detours.map((detour) => detour.slice(1, -1))];
}
