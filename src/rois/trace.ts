import type { Point, Ring } from "../common/polygon.js";
import type { RowRuns } from "./mask-bits.js";

/** A step along the border, with the pixels on its right. */
interface Step {
  from: Point;
  to: Point;
}

function stepsAround(rows: RowRuns): Step[] {
  const steps: Step[] = [];
  const between = (y: number, above: number[] = [], below: number[] = []): void => {
    for (let [a, b, x] = [0, 0, 0]; a < above.length || b < below.length; ) {
      const next = Math.min(above[a] ?? Infinity, below[b] ?? Infinity);
      if (a % 2 < b % 2) steps.push({ from: [x, y], to: [next, y] });
      if (a % 2 > b % 2) steps.push({ from: [next, y], to: [x, y] });
      if (above[a] === next) a++;
      if (below[b] === next) b++;
      x = next;
    }
  };
  for (const [y, runs] of rows) {
    between(y, rows.get(y - 1), runs);
    if (!rows.has(y + 1)) between(y + 1, runs);
    for (const [at, x] of runs.entries())
      steps.push(at % 2 ? { from: [x, y], to: [x, y + 1] } : { from: [x, y + 1], to: [x, y] });
  }
  return steps;
}

/** Positive for a turn to the right, with y pointing down. */
function turn(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]);
}

/**
 * The outlines of a set of pixels at non-negative positions, along the pixels' own edges, so that filling
 * them gives back exactly those pixels. No ring touches itself, as GeoJSON readers demand.
 */
export function traceRuns(rows: RowRuns): Ring[] {
  const steps = stepsAround(rows);
  const stride = steps.reduce((most, { from }) => Math.max(most, from[0]), 0) + 1;
  const keyOf = (point: Point): number => point[1] * stride + point[0];
  const leaving = new Map<number, Step[]>();
  for (const step of steps) leaving.set(keyOf(step.from), [...(leaving.get(keyOf(step.from)) ?? []), step]);

  const rings: Ring[] = [];
  const taken = new Set<Step>();
  for (const first of steps) {
    if (taken.has(first)) continue;
    const path = [first.from];
    const places = new Map([[keyOf(first.from), 0]]);
    for (let step = first; !taken.has(step); ) {
      taken.add(step);
      const { from, to } = step;
      const earlier = places.get(keyOf(to));
      if (earlier !== undefined) {
        const ring = path.splice(earlier);
        for (const point of ring) places.delete(keyOf(point));
        rings.push(
          ring.filter((point, at) => turn(ring.at(at - 1) as Point, point, ring[at + 1] ?? to) !== 0),
        );
      }
      places.set(keyOf(to), path.push(to) - 1);
      // Where two pixels meet at a corner, turning right keeps them apart.
      const [one, other] = leaving.get(keyOf(to)) as [Step, Step?];
      step = other && turn(from, to, other.to) > 0 ? other : one;
    }
  }
  return rings;
}
