import type { Level, PixelSource, Plane, Region } from "./pixel-source.js";

/** A careless writer spoils nearly every outline, so this many sound outline pixels clear a level. */
const ENOUGH_EVIDENCE = 256;
/** The side of the window of level 0 that one check reads. */
const WINDOW = 1024;

type Point = [x: number, y: number];

/** Marks the pixels on both sides of outlines. */
function outlinesOf({ data, width }: Plane): Uint8Array {
  const marks = new Uint8Array(data.length);
  for (let at = 0, x = 0; at < data.length; at++, x = x + 1 === width ? 0 : x + 1) {
    if (x > 0 && !Object.is(data[at], data[at - 1])) marks[at] = marks[at - 1] = 1;
    if (at >= width && !Object.is(data[at], data[at - width])) marks[at] = marks[at - width] = 1;
  }
  return marks;
}

/** Some of the outline pixels in the square of `side` pixels that has the most of them. */
function busiestOutline(plane: Plane, side: number): Point[] {
  const { width, height } = plane;
  const marks = outlinesOf(plane);
  const visit = (left: number, top: number, meet: (x: number, y: number) => void): void => {
    for (let y = top; y < Math.min(height, top + side); y++)
      for (let x = left; x < Math.min(width, left + side); x++) if (marks[y * width + x]) meet(x, y);
  };
  let busiest = { left: 0, top: 0, count: 0 };
  for (let top = 0; top < height; top += side) {
    for (let left = 0; left < width; left += side) {
      let count = 0;
      visit(left, top, () => count++);
      if (count > busiest.count) busiest = { left, top, count };
    }
  }
  const every = Math.ceil(busiest.count / (2 * ENOUGH_EVIDENCE));
  const points: Point[] = [];
  let met = 0;
  visit(busiest.left, busiest.top, (x, y) => met++ % every === 0 && points.push([x, y]));
  return points;
}

/** The pixels of level 0 under the given pixels of a level, and one of those more on each side. */
function footprint(
  source: PixelSource,
  { scale, offset }: Level,
  axis: "x" | "y",
  first: number,
  last = first,
): Point {
  const from = Math.min(
    source.size[axis] - 1,
    Math.max(0, Math.floor(offset[axis] + (first - 1) * scale[axis])),
  );
  return [
    from,
    Math.max(from + 1, Math.min(source.size[axis], Math.ceil(offset[axis] + (last + 2) * scale[axis]))),
  ];
}

/**
 * Gives a test of whether pixels read from a mask's stored level hold only ids that level 0 has in the same place.
 * Averaging ids 4 and 10 gives 7, which is another object. A level is tested until it has shown enough outline.
 */
export function idCheck(source: PixelSource) {
  const evidence = new Map<number, number>();
  /** The still picture and the page ask for the same tile, which is no new evidence. */
  const cleared = new Set<string>();

  return async function holdsTrueIds(region: Region, plane: Plane, signal?: AbortSignal): Promise<boolean> {
    if (region.level === 0 || (evidence.get(region.level) ?? 0) >= ENOUGH_EVIDENCE) return true;
    const key = JSON.stringify(region);
    if (cleared.has(key)) return true;
    const level = source.levels[region.level] as Level;
    if (level.isSampled) return true;
    const points = busiestOutline(plane, Math.ceil(WINDOW / Math.max(level.scale.x, level.scale.y)));
    if (points.length === 0) return true;
    const [xs, ys] = [points.map(([x]) => region.x + x), points.map(([, y]) => region.y + y)];
    const [left, right] = footprint(source, level, "x", Math.min(...xs), Math.max(...xs));
    const [top, bottom] = footprint(source, level, "y", Math.min(...ys), Math.max(...ys));
    const width = right - left;
    const truth = await source.read(
      { ...region, level: 0, x: left, y: top, width, height: bottom - top },
      signal,
    );

    const sound = points.every(([x, y]) => {
      const id = plane.data[y * plane.width + x] as never;
      const [from, to] = footprint(source, level, "x", region.x + x);
      const [first, end] = footprint(source, level, "y", region.y + y);
      for (let row = first - top; row < end - top; row++)
        if (truth.subarray(row * width + from - left, row * width + to - left).includes(id)) return true;
      return false;
    });
    if (!sound) return false;
    cleared.add(key);
    evidence.set(region.level, (evidence.get(region.level) ?? 0) + points.length);
    return true;
  };
}
