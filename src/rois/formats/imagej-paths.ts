import { InputError } from "../../common/errors.js";
import type { Point, Ring } from "../../common/polygon.js";
import { CURVE_TOLERANCE, edgesForQuarter } from "../outline.js";
import { opened, samePoint } from "../rings.js";

/** Java's path operations are move, line, quadratic curve, cubic curve and close. These are their numbers of points. */
const POINTS_OF = [1, 1, 2, 3, 0];
const MOST_EDGES_A_CURVE = 256;

/** Points along a Bézier curve, without its start. */
function curve(controls: Point[]): Point[] {
  const between = (points: Point[], share: number): Point[] =>
    points.slice(1).map(([x, y], at) => {
      const [fromX, fromY] = points[at] as Point;
      return [fromX + share * (x - fromX), fromY + share * (y - fromY)];
    });
  const [startX, startY] = controls[0] as Point;
  const reach = Math.max(...controls.map(([x, y]) => Math.hypot(x - startX, y - startY)));
  const count = Math.min(MOST_EDGES_A_CURVE, Math.ceil(Math.sqrt(reach / CURVE_TOLERANCE)));
  return Array.from({ length: count }, (_, step) => {
    let points = controls;
    while (points.length > 1) points = between(points, (step + 1) / count);
    return points[0] as Point;
  });
}

/** The rings of a composite ROI, which ImageJ keeps as operations, each followed by its coordinates. */
export function ringsOfPath(numbers: readonly number[]): Ring[] {
  const rings: Point[][] = [];
  for (let at = 0; at < numbers.length; ) {
    const operation = numbers[at++] as number;
    const count = POINTS_OF[operation];
    if (operation === 0) rings.push([]);
    const ring = rings.at(-1);
    if (count === undefined || !ring || at + 2 * count > numbers.length)
      throw new InputError("Its outline is damaged.");
    const points = Array.from(
      { length: count },
      (): Point => [numbers[at++] as number, numbers[at++] as number],
    );
    for (const point of count > 1 ? curve([ring.at(-1) as Point, ...points]) : points)
      if (!samePoint(point, ring.at(-1))) ring.push(point);
  }
  return rings.map(opened).filter(({ length }) => length >= 3);
}

export function roundedRectangle(
  x: number,
  y: number,
  width: number,
  height: number,
  diameter: number,
): Ring {
  const [across, down] = [Math.min(diameter, width) / 2, Math.min(diameter, height) / 2];
  const edges = edgesForQuarter(Math.max(across, down));
  const [left, top, right, bottom] = [x + across, y + down, x + width - across, y + height - down];
  const centres: Point[] = [
    [right, bottom],
    [left, bottom],
    [left, top],
    [right, top],
  ];
  return centres.flatMap(([centreX, centreY], corner) =>
    Array.from({ length: edges + 1 }, (_, step): Point => {
      const angle = (Math.PI / 2) * (corner + step / edges);
      return [centreX + across * Math.cos(angle), centreY + down * Math.sin(angle)];
    }),
  );
}
