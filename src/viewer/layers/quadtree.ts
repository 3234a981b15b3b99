// Points and shapes go to the page by region: the leaves of a quadtree, each with about as many objects.
import type { Bounds } from "../../rois/outline.js";
import type { VectorCell } from "../protocol/geometry.js";

const DEPTH = 9;
const SIDE = 2 ** DEPTH;
/** A number's bits, spread to every other place. */
const SPREAD = Uint32Array.from({ length: SIDE }, (_, value) =>
  Number.parseInt([...value.toString(2)].join("0"), 2),
);

export interface Leaf extends Bounds {
  objects: Uint32Array;
}

export interface Located {
  x(object: number): number;
  y(object: number): number;
  /** How far an object reaches from there. Absent for points. */
  reachX?(object: number): number;
  reachY?(object: number): number;
}

function boundsOfObjects(objects: Uint32Array, { x, y, reachX, reachY }: Located): Bounds {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let at = 0; at < objects.length; at++) {
    const object = objects[at] as number;
    const [across, down] = [x(object), y(object)];
    const [wide, high] = [reachX ? reachX(object) : 0, reachY ? reachY(object) : 0];
    if (across - wide < left) left = across - wide;
    if (across + wide > right) right = across + wide;
    if (down - high < top) top = down - high;
    if (down + high > bottom) bottom = down + high;
  }
  return { left, top, right, bottom };
}

/** Sorts objects along a Z curve by counting, and cuts that into squares of at most `most`. */
export function leavesOf(objects: Uint32Array, located: Located, most: number): Leaf[] {
  const leaf = (some: Uint32Array): Leaf => ({ ...boundsOfObjects(some, located), objects: some });
  if (objects.length <= most) return objects.length > 0 ? [leaf(objects)] : [];
  const { left, top, right, bottom } = boundsOfObjects(objects, located);
  const zoom = (SIDE - 1e-6) / (Math.max(right - left, bottom - top) || 1);
  const codes = new Uint32Array(objects.length);
  const starts = new Uint32Array(SIDE * SIDE + 1);
  for (let at = 0; at < objects.length; at++) {
    const object = objects[at] as number;
    const across = SPREAD[((located.x(object) - left) * zoom) | 0] as number;
    const code = across | ((SPREAD[((located.y(object) - top) * zoom) | 0] as number) << 1);
    codes[at] = code;
    (starts[code + 1] as number)++;
  }
  for (let code = 1; code < starts.length; code++) (starts[code] as number) += starts[code - 1] as number;
  const [sorted, next] = [new Uint32Array(objects.length), starts.slice()];
  for (let at = 0; at < objects.length; at++)
    sorted[(next[codes[at] as number] as number)++] = objects[at] as number;

  const split = (first: number, length: number): Leaf[] => {
    const some = sorted.subarray(starts[first], starts[first + length]);
    if (some.length <= most) return some.length > 0 ? [leaf(some)] : [];
    // One far stray squeezes all others into a single square, which is then sorted anew.
    if (length === 1) return some.length < objects.length ? leavesOf(some, located, most) : [leaf(some)];
    return [0, 1, 2, 3].flatMap((quarter) => split(first + (quarter * length) / 4, length / 4));
  };
  return split(0, SIDE * SIDE);
}

export function cellsOf(leaves: readonly Leaf[]): VectorCell[] {
  const near = (value: number, away: (value: number) => number): number => away(value * 8) / 8;
  return leaves.map(({ left, top, right, bottom, objects }) => [
    near(left, Math.floor),
    near(top, Math.floor),
    near(right, Math.ceil),
    near(bottom, Math.ceil),
    objects.length,
  ]);
}

/** Dots for some objects, from a corner, so that single precision is enough. `numbers` are the page's for them. */
export function dotsOf(
  { left, top, objects }: Leaf,
  { x, y }: Located,
  numbers: Uint32Array = objects.slice(),
) {
  const positions = new Float32Array(2 * objects.length);
  for (let at = 0; at < objects.length; at++) {
    positions[2 * at] = x(objects[at] as number) - left;
    positions[2 * at + 1] = y(objects[at] as number) - top;
  }
  return { origin: [left, top] as [number, number], dots: { positions, objects: numbers } };
}
