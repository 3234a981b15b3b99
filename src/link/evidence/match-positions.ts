// Links rows to objects with no key, by where they lie.
import { ascending, bisectRight, extent, quantile } from "d3-array";
import type { Point } from "../../common/polygon.js";
import { breathe } from "../../common/task.js";
import type { ObjectId } from "../../masks/id-map.js";
import { transformPoint } from "../../rois/outline.js";
import type { TableSnapshot } from "../../tables/snapshot.js";
import { spreadOver } from "../samples.js";
import type { KnownObjects } from "./known-objects.js";
import { isKnown, positionsBy, type Reading, shifted } from "./readings.js";
import { beyondChance, middle, NEARLY_ALL } from "./statistics.js";

interface PositionMatch {
  reading: Reading;
  /** The id of each row that has an object. */
  ids: Map<number, ObjectId>;
  /** The share of positions that match as closely when all are shifted by the distance between neighbours. */
  chance: number;
}

const MOST_TRIED = 300;
const SHIFTS = 12;
/** Shifted positions may match this often at most. */
const MOST_CHANCE = 0.2;
const FEWEST_MATCHED = 3;
const ROWS_PER_YIELD = 2 ** 15;
/** How many columns are tried for each axis, of those whose values are spread as the objects are. */
const BEST_COLUMNS = 3;

/** Half the width of a usual object. */
export function usualRadius(known: KnownObjects): number {
  const widths = spreadOver([...known.ids.keys()], MOST_TRIED).map((object) => {
    const { left, top, right, bottom } = known.facts(object);
    return (right - left + bottom - top) / 2;
  });
  return middle(widths) / 2;
}

/** The largest gap between the distributions of two sorted samples. */
function distributionGap(a: readonly number[], b: readonly number[]): number {
  return Math.max(...a.map((value, at) => Math.abs((at + 1) / a.length - bisectRight(b, value) / b.length)));
}

/** The readings, in the units that the files state, of the columns whose values are spread as the objects are. */
export function readingsBySpread(
  columns: ReadonlyMap<string, readonly number[]>,
  known: KnownObjects,
): Reading[] {
  const { extent: field, units } = known.field;
  const objects = spreadOver([...known.ids.keys()], 4 * MOST_TRIED);
  return units.flatMap((unit) => {
    const fitting = (axis: 0 | 1): string[] => {
      const [from, to] = axis === 0 ? [field.left, field.right] : [field.top, field.bottom];
      // Windows say nothing of where most objects are.
      const own = known.complete
        ? objects.map((object) => known.anchor(object, "centroid")[axis]).sort(ascending)
        : Array.from({ length: 100 }, (_, at) => from + (at * (to - from)) / 100);
      return [...columns]
        .flatMap(([name, values]) => {
          const placed = values
            .filter(Number.isFinite)
            .map((value) => transformPoint(unit.toImage, [value, value])[axis]);
          const [least = Number.NaN, most = Number.NaN] = extent(placed);
          const fits =
            least >= from - known.slack && most <= to + known.slack && most - least > (to - from) / 5;
          return fits ? { name, gap: distributionGap(placed.sort(ascending), own) } : [];
        })
        .sort((a, b) => a.gap - b.gap)
        .slice(0, BEST_COLUMNS)
        .map(({ name }) => name);
    };
    const ys = fitting(1);
    return fitting(0).flatMap((x) =>
      ys
        .filter((y) => y !== x)
        .map((y): Reading => ({ x, y, toImage: unit.toImage, anchor: "centroid", unit })),
    );
  });
}

/** The readings that stretch all rows' positions over all objects', each way round: for a unit that no file states. */
export async function readingsByRange(
  snapshot: TableSnapshot,
  rows: Uint32Array,
  known: KnownObjects,
  { x, y }: { x: string; y: string },
): Promise<Reading[]> {
  if (!known.complete || Math.abs(rows.length - known.count) > (1 - NEARLY_ALL) * known.count) return [];
  const plain: Reading = { x, y, toImage: [1, 0, 0, 0, 1, 0], anchor: "centroid" };
  const at = await positionsBy(snapshot, plain);
  const lines = (axis: 0 | 1): [number, number][] => {
    const [low = 0, high = 0] = extent(rows, (row) => at(row)[axis]);
    const [from = 0, to = 0] = extent(known.ids, (_, object) => known.anchor(object, "centroid")[axis]);
    const scale = (to - from) / (high - low);
    return [
      [scale, from - scale * low],
      [-scale, to + scale * low],
    ];
  };
  const downs = lines(1);
  return lines(0).flatMap(([a, c]) =>
    downs.map(([e, f]): Reading => ({ ...plain, toImage: [a, 0, c, 0, e, f] })),
  );
}

/** How many of these positions would match as closely on another image of the same tissue, or of the same lattice. */
function chanceOf(points: readonly Point[], known: KnownObjects, reading: Reading, within: number): number {
  const { anchor } = reading;
  const radius = usualRadius(known);
  const [left = 0, right = 0] = extent(points, ([x]) => x);
  const [top = 0, bottom = 0] = extent(points, ([, y]) => y);
  const shares = spreadOver([...known.ids.keys()], SHIFTS).map((object) => {
    const from = known.anchor(object, anchor);
    const neighbour = known.nearest(anchor, from, 8 * radius, object);
    const [toX, toY] = neighbour ? known.anchor(neighbour.object, anchor) : [from[0] + 2 * radius, from[1]];
    const moved = points
      .map(([x, y]): Point => [x + toX - from[0], y + toY - from[1]])
      .filter(
        ([x, y]) => x >= left - radius && x <= right + radius && y >= top - radius && y <= bottom + radius,
      );
    // The object that gave the shift lands on its neighbour in any case.
    const hits = moved.filter((point) => known.nearest(anchor, point, within)).length - 1;
    return hits / Math.max(1, moved.length - 1);
  });
  const area = (right - left + 2 * radius) * (bottom - top + 2 * radius);
  return Math.max(middle(shares), (points.length * Math.PI * within ** 2) / area / (known.complete ? 1 : 4));
}

/** Each object goes to the position that is nearest to it, and to every row that has that position. */
async function paired(
  rows: ArrayLike<number>,
  at: (row: number) => Point,
  known: KnownObjects,
  reading: Reading,
  within: number,
) {
  const nearest = new Float64Array(known.count).fill(Infinity);
  const [objects, distances] = [new Int32Array(rows.length).fill(-1), new Float64Array(rows.length)];
  for (let place = 0; place < rows.length; place++) {
    if (place % ROWS_PER_YIELD === 0) await breathe();
    const found = known.nearest(reading.anchor, at(rows[place] as number), within);
    if (!found) continue;
    [objects[place], distances[place]] = [found.object, found.distance];
    nearest[found.object] = Math.min(nearest[found.object] as number, found.distance);
  }
  const ids = new Map<number, ObjectId>();
  objects.forEach((object, place) => {
    if (distances[place] === nearest[object]) ids.set(rows[place] as number, known.ids[object] as ObjectId);
  });
  return ids;
}

/** Where a reading puts nearly all of these rows near centroids, with the half pixel by which tools differ taken off. */
async function nearCentroids(
  snapshot: TableSnapshot,
  rows: Uint32Array,
  known: KnownObjects,
  given: Reading,
) {
  const reach = usualRadius(known) / 2 + known.field.pixel;
  const rough = await positionsBy(snapshot, given);
  // In a window, an object at the edge is not known, so positions there are left out.
  const margin = known.complete ? 0 : 4 * reach;
  const inField = (point: Point): boolean =>
    known.covers([point[0] - margin, point[1] - margin]) &&
    known.covers([point[0] + margin, point[1] + margin]);
  const located = rows.filter((row) => (known.complete ? isKnown : inField)(rough(row)));
  const points = spreadOver(located, MOST_TRIED).map(rough);
  const gaps = points.flatMap((point): Point[] => {
    const found = known.nearest(given.anchor, point, reach);
    const [x, y] = found ? known.anchor(found.object, given.anchor) : [];
    return x === undefined || y === undefined ? [] : [[x - point[0], y - point[1]]];
  });
  if (gaps.length < Math.max(FEWEST_MATCHED, NEARLY_ALL * points.length)) return undefined;
  const shift: Point = [middle(gaps.map(([x]) => x)), middle(gaps.map(([, y]) => y))];
  if (Math.hypot(...shift) > known.slack) return undefined;
  const distances = gaps.map(([x, y]) => Math.hypot(x - shift[0], y - shift[1]));
  const close = Math.max(0.05 * known.field.pixel, 1.05 * (quantile(distances, NEARLY_ALL) ?? 0));
  const moved = points.map(([x, y]): Point => [x + shift[0], y + shift[1]]);
  return { reading: shifted(given, shift), located, points: moved, close, reach };
}

/**
 * The first reading under which nearly all rows match objects one to one, near their centroids, and far better than
 * shifted positions would. `vouches` may stand in for that last test, as equal areas do on a lattice.
 */
export async function matchPositions(
  snapshot: TableSnapshot,
  rows: Uint32Array,
  known: KnownObjects,
  readings: readonly Reading[],
  vouches: (ids: ReadonlyMap<number, ObjectId>) => Promise<boolean>,
): Promise<PositionMatch | undefined> {
  const near = [];
  for (const reading of known.count >= FEWEST_MATCHED ? readings : []) {
    const found = await nearCentroids(snapshot, rows, known, reading);
    if (found) near.push(found);
  }
  for (const { reading, located, points, close, reach } of near.sort((a, b) => a.close - b.close)) {
    const within = Math.min(reach, Math.max(known.field.pixel, 3 * close));
    const ids = await paired(located, await positionsBy(snapshot, reading), known, reading, within);
    if (ids.size < NEARLY_ALL * located.length) continue;
    const chance = chanceOf(points, known, reading, close);
    const count = Math.min(points.length, new Set(ids.values()).size);
    const telling = chance <= MOST_CHANCE && beyondChance(NEARLY_ALL * count, count, chance, readings.length);
    if (telling || (await vouches(ids))) return { reading, ids, chance };
  }
  return undefined;
}
