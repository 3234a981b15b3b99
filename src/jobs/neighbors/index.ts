// Columns about what lies near each cell, within its own image and timepoint.
import type { Catalog } from "../../catalog/catalog.js";
import type { Image } from "../../catalog/image.js";
import { chosenRois } from "../../catalog/rois/image-rois.js";
import { Roi } from "../../catalog/rois/roi.js";
import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { checkChoice, checkOptions } from "../../common/suggest.js";
import { breathe, warn, withProgress } from "../../common/task.js";
import { type CellGroup, cellGroups, groupName } from "../../link/cell-groups.js";
import { type CellPositions, cellPositions } from "../../link/cell-positions.js";
import { isOnPlane, type Shape } from "../../rois/shapes.js";
import type {
  CountWithinOptions,
  DistanceOptions,
  DistanceReport,
  NeighborOptions,
  RoiDistanceOptions,
} from "../../tables/cell-workflows.js";
import { checkUnreserved } from "../../tables/headers.js";
import type { StoredSnapshot } from "../../tables/stored/stored-snapshot.js";
import type { Table } from "../../tables/table.js";
import { addColumn, checkColumnIsFree } from "../../tables/writes.js";
import { signedDistance } from "./edge-distance.js";
import { countsWithin, nearestDistances, type Points } from "./search.js";

type Unit = "px" | "um";
const OPTIONS = ["unit", "link", "replace"];

interface Measure {
  describe(unit: string): string;
  /** Set where positions must be those of the image. It says whether an image has anything to measure. */
  onImage?(image: Image | undefined): Promise<boolean>;
  wholeNumbers?: boolean;
  /** `pixel` is the size of one in the points' unit. */
  of(
    points: Points,
    cells: CellPositions,
    image: Image | undefined,
    pixel: (axis: "x" | "y") => number,
  ): Promise<Float64Array>;
}

/** What a length along an axis is multiplied by. */
function factor(group: CellGroup, axis: "x" | "y" | "z", from: Unit, to: Unit): number {
  if (from === to) return 1;
  const size = group.image?.pixelSize;
  const pixel = size?.[axis] ?? (axis === "y" ? size?.x : undefined);
  if (pixel) return to === "um" ? pixel : 1 / pixel;
  const advice = axis === "z" ? "link: { z: null } to measure in x and y alone" : `unit: "${from}"`;
  throw new InputError(
    `${groupName(group) || "The table's image"} has no pixel size in ${axis}, so its distances cannot be in ${to}. Set it with image.setPixelSize, or give ${advice}.`,
  );
}

async function addMeasure(
  catalog: Catalog,
  table: Table,
  snapshot: StoredSnapshot,
  column: string,
  options: DistanceOptions,
  measure: Measure,
): Promise<DistanceReport> {
  catalog.store.require("write");
  table[internals].checkWritable();
  checkColumnIsFree(table.name, snapshot.headers, checkUnreserved("A column", column), options);
  const { link, groups } = await cellGroups(catalog, table, snapshot, options.link);
  const placed: [CellGroup, CellPositions][] = [];
  for (const group of groups) {
    if (measure.onImage && !(await measure.onImage(group.image))) continue;
    for (const cells of await cellPositions(link, group, !!measure.onImage)) placed.push([group, cells]);
  }
  const [ids] = link.ids;
  const sample = placed[0]?.[1].rows.subarray(0, 100_000) ?? [];
  if (
    ids &&
    !measure.onImage &&
    new Set(Array.from(sample, (row) => link.key?.idAt(row))).size < sample.length
  )
    warn(
      `Ids repeat in "${ids.name}". If the table holds several images or timepoints, name their columns, as in link: { image: "sample", time: "frame" }.`,
    );
  const hasScale = placed.some(([{ image }, { unit }]) => unit === "um" || image?.pixelSize.x);
  const unit = checkChoice("unit", options.unit ?? (hasScale ? "um" : "px"), ["px", "um"]);
  const values = new Float64Array(snapshot.rowCount).fill(Number.NaN);
  await withProgress(`Measuring ${column}`, async (progress) => {
    for (const [done, [group, cells]] of placed.entries()) {
      const scaled = (axis: "x" | "y" | "z", given: Float64Array): Float64Array => {
        const by = factor(group, axis, cells.unit, unit);
        return by === 1 ? given : given.map((value) => value * by);
      };
      const z = measure.onImage ? undefined : cells.z && scaled("z", cells.z);
      const points = { x: scaled("x", cells.x), y: scaled("y", cells.y), z };
      const found = await measure.of(points, cells, group.image, (axis) => factor(group, axis, "px", unit));
      for (let at = 0; at < found.length; at++) values[cells.rows[at] as number] = found[at] as number;
      progress.update(done + 1, placed.length);
    }
  });
  const isWhole = measure.wholeNumbers && !values.includes(Number.NaN);
  const description = measure.describe(unit === "um" ? "µm" : "pixels");
  await addColumn(
    table[internals],
    column,
    isWhole ? new Int32Array(values) : values,
    { description, replace: options.replace },
    snapshot,
  );
  return { column, unit };
}

async function neighborsOf(snapshot: StoredSnapshot, { where }: NeighborOptions) {
  const marks = new Uint8Array(snapshot.rowCount);
  if (where !== undefined) for (const row of await snapshot.where(where)) marks[row] = 1;
  return {
    words: where === undefined ? "" : ` with ${where}`,
    among: ({ rows }: CellPositions) =>
      where === undefined ? undefined : (at: number) => marks[rows[at] as number] === 1,
  };
}

export async function addNearest(
  catalog: Catalog,
  table: Table,
  column: string,
  options: NeighborOptions,
): Promise<DistanceReport> {
  checkOptions("addNearest", options, ["where", ...OPTIONS]);
  const snapshot = await table[internals].initialized();
  const { words, among } = await neighborsOf(snapshot, options);
  return addMeasure(catalog, table, snapshot, column, options, {
    describe: (unit) => `Distance to the nearest other cell${words}, in ${unit}`,
    of: (points, cells) => nearestDistances(points, among(cells)),
  });
}

export async function addCountWithin(
  catalog: Catalog,
  table: Table,
  column: string,
  options: CountWithinOptions,
): Promise<DistanceReport> {
  checkOptions("addCountWithin", options, ["radius", "where", ...OPTIONS]);
  const { radius } = options;
  if (!(Number.isFinite(radius) && radius >= 0))
    throw new InputError("addCountWithin needs a radius of 0 or more, as in { radius: 30 }.");
  const snapshot = await table[internals].initialized();
  const { words, among } = await neighborsOf(snapshot, options);
  return addMeasure(catalog, table, snapshot, column, options, {
    describe: (unit) => `Number of other cells${words} within ${radius} ${unit}`,
    wholeNumbers: true,
    of: (points, cells) => countsWithin(points, radius, among(cells)),
  });
}

async function shapesByImage(
  catalog: Catalog,
  { rois }: RoiDistanceOptions,
): Promise<Map<Image | undefined, Shape[]>> {
  const given = typeof rois === "string" ? [] : [rois].flat();
  if (!given.every((roi) => roi instanceof Roi && roi.image[internals].catalog === catalog))
    throw new InputError(
      'addRoiDistance needs ROIs of this workspace, or their type, as in { rois: "tumour" }.',
    );
  const shapes = new Map<Image | undefined, Shape[]>();
  for (const image of typeof rois === "string"
    ? catalog.images()
    : new Set(given.map((roi) => (roi as Roi).image))) {
    const own = typeof rois === "string" ? undefined : (given as Roi[]).filter((roi) => roi.image === image);
    const records = (await chosenRois(image, own))
      .map((roi) => roi.read())
      .filter(({ type, name }) => own || type === rois || name === rois);
    if (records.length > 0)
      shapes.set(
        image,
        records.flatMap((roi) => roi.shapes),
      );
  }
  if (shapes.size > 0) return shapes;
  throw new InputError(
    typeof rois === "string" ? `No ROI has the type or the name "${rois}".` : "Give at least one ROI.",
  );
}

export async function addRoiDistance(
  catalog: Catalog,
  table: Table,
  column: string,
  options: RoiDistanceOptions,
): Promise<DistanceReport> {
  checkOptions("addRoiDistance", options, ["rois", ...OPTIONS]);
  const snapshot = await table[internals].initialized();
  const shapes = await shapesByImage(catalog, options);
  return addMeasure(catalog, table, snapshot, column, options, {
    describe: (unit) => `Distance to the edge of an ROI, negative inside, in ${unit}`,
    onImage: async (image) => shapes.has(image),
    async of({ x, y }, { t }, image, pixel) {
      const [across, down] = [pixel("x"), pixel("y")];
      const onPlane = (shapes.get(image) ?? []).filter((shape) => t === undefined || isOnPlane(shape, { t }));
      const distance = signedDistance(onPlane, [across, down]);
      const found = new Float64Array(x.length);
      for (let at = 0; at < x.length; at++) {
        // A shape has the first pixel's centre at 0.5.
        found[at] = distance((x[at] as number) + across / 2, (y[at] as number) + down / 2);
        if (at % 2 ** 14 === 0) await breathe();
      }
      return found;
    },
  });
}
