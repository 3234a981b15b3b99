/** A position, as x and y. */
export type Point = readonly [x: number, y: number];

/** A closed outline: its last point joins its first. */
export type Ring = readonly Point[];

/** Multiplied first, so that an edge through pixel centres meets them exactly, whichever way it runs. */
export function crossing(from: Point, to: Point, y: number): number {
  return from[0] + ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1]);
}

/** Where the edges of `rings` cross the horizontal line at `y`, from left to right. */
function crossings(rings: readonly Ring[], y: number): number[] {
  const xs: number[] = [];
  for (const ring of rings) {
    let previous = ring.at(-1) as Point;
    for (const point of ring) {
      if (point[1] <= y !== previous[1] <= y) {
        xs.push(crossing(point, previous, y));
      }
      previous = point;
    }
  }
  return xs.sort((a, b) => a - b);
}

/**
 * The pixels of one row whose centres lie inside, by the even-odd rule, as pairs of first column and
 * the column after the last. A centre on a left or top edge is inside, one on a right or bottom edge is
 * not, so shapes that share an edge share no pixel.
 */
export function rowSpans(rings: readonly Ring[], row: number): number[] {
  return crossings(rings, row + 0.5).map((x) => Math.ceil(x - 0.5));
}

/** By the same rule as `rowSpans`. */
export function ringContains(ring: Ring, x: number, y: number): boolean {
  let inside = false;
  let previous = ring.at(-1) as Point;
  for (const point of ring) {
    if (point[1] <= y !== previous[1] <= y) {
      if (crossing(point, previous, y) <= x) inside = !inside;
    }
    previous = point;
  }
  return inside;
}
