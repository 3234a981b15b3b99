// Where the cells of one image are, from the table's own columns or from their mask.

import { deviation } from "d3-array";
import { InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { RowsByCode } from "../common/rows-by-code.js";
import { warn } from "../common/task.js";
import { distinctIn, numbersIn } from "../tables/column-views.js";
import { type CellGroup, groupName } from "./cell-groups.js";
import { maskTarget } from "./evidence/mask-target.js";
import { nearlyHighest, placeCoordinates } from "./placement.js";
import type { PositionColumns } from "./position-columns.js";
import { spreadOver } from "./samples.js";
import { checkNotRefused } from "./scene-rows.js";
import type { TableLink } from "./table-link.js";

/** The cells that are together in one image, mask and timepoint. A position that is not known is NaN. */
export interface CellPositions {
  rows: Uint32Array;
  x: Float64Array;
  y: Float64Array;
  z?: Float64Array | undefined;
  /** Absent where they cannot be put on the image. */
  t: number | undefined;
  /** In pixels, the first one's centre is 0. */
  unit: "px" | "um";
}

function picked(values: Float64Array, rows: ArrayLike<number>): Float64Array {
  const some = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++) some[at] = values[rows[at] as number] as number;
  return some;
}

async function byTimeAndMask({ snapshot, places }: TableLink, rows: Uint32Array): Promise<Uint32Array[]> {
  let parts = [rows];
  for (const column of [places.options.time, places.options.mask]) {
    if (!column) continue;
    const { codes, values } = await distinctIn(snapshot, column);
    parts = parts.flatMap((part) => new RowsByCode(codes, values.length, part).lists());
  }
  return parts.filter(({ length }) => length > 0);
}

/** The centroids of these rows' objects, or with `some` only of those in a few windows of a large mask. */
async function centroids(link: TableLink, { image }: CellGroup, rows: Uint32Array, t: number, some: boolean) {
  const mask = image && link.describesObjects && link.places.maskOfRow(rows[0] as number, null);
  const target = mask && (await maskTarget(mask, t));
  if (!image || !mask || !target) return undefined;
  const scene = await link.rowsOf(image, mask, t, some ? "if needed" : "always");
  if (!some) checkNotRefused(scene);
  const known = await (some && target.sample ? target.sample([]) : target.all());
  const [x, y] = [
    new Float64Array(rows.length).fill(Number.NaN),
    new Float64Array(rows.length).fill(Number.NaN),
  ];
  rows.forEach((row, at) => {
    const object = known.find(scene.idAt(row));
    if (object >= 0)
      [x[at], y[at]] = known.anchor(object, "centroid").map((value) => value - 0.5) as [number, number];
  });
  return { x, y };
}

/** Where no name states the unit, the mask shows it: the positions spread as its centroids do, or by a pixel's size more. */
async function unitOf(
  link: TableLink,
  group: CellGroup,
  pair: PositionColumns,
  cells: Omit<CellPositions, "unit">,
) {
  const { image } = group;
  const pixel = image?.pixelSize.x;
  if (pair.unit || !image || !pixel) return pair.unit ?? "px";
  const found = await centroids(link, group, cells.rows, cells.t ?? 0, true);
  const places = spreadOver(
    Uint32Array.from(cells.rows.keys()).filter((at) => !Number.isNaN(found?.x[at])),
    2000,
  );
  const spread = ({ x, y }: Pick<CellPositions, "x" | "y">): number =>
    Math.hypot(deviation(picked(x, places)) ?? 0, deviation(picked(y, places)) ?? 0);
  const ratio = found ? spread(cells) / spread(found) : Number.NaN;
  const [asPixels, asMicrometres] = [Math.abs(Math.log(ratio)), Math.abs(Math.log(ratio / pixel))];
  if (Math.min(asPixels, asMicrometres) < 0.02) return asPixels <= asMicrometres ? "px" : "um";
  const sample = spreadOver(Uint32Array.from(cells.rows.keys()), 1000);
  const highest = {
    x: nearlyHighest([...picked(cells.x, sample)]),
    y: nearlyHighest([...picked(cells.y, sample)]),
  };
  const { unit, guess } = placeCoordinates(
    {
      name: `The positions in "${pair.x}" and "${pair.y}"`,
      unit: undefined,
      transform: undefined,
      highest,
      firstCentre: 0,
    },
    image.size,
    (await image[internals].pixels()).calibration,
  );
  if (guess) warn(guess);
  return unit ?? "px";
}

/** With `onImage` the mask comes first, since a table's positions may be those of a stage or a slide. */
export async function cellPositions(
  link: TableLink,
  group: CellGroup,
  onImage: boolean,
): Promise<CellPositions[]> {
  const {
    snapshot,
    positions: [pair],
    subject,
  } = link;
  const times = group.image && (await link.places.timesOf(group.image));
  const all: CellPositions[] = [];
  for (const rows of await byTimeAndMask(link, group.rows)) {
    const t = times ? times.timeAt(rows[0] as number) : group.image?.size.t === 1 ? 0 : undefined;
    const fromMask = !pair || (onImage && subject.options.x === undefined);
    const found = fromMask ? await centroids(link, group, rows, t ?? 0, false) : undefined;
    if (found && !onImage && (group.image?.size.z ?? 1) > 1)
      throw new InputError(
        `Table "${subject.table.name}" has no positions in z. Make one that has them with measure.`,
      );
    if (found) all.push({ rows, t, unit: "px", ...found });
    else if (pair) {
      const column = async (name: string) => picked(await numbersIn(snapshot, name), rows);
      const z = pair.z !== undefined && group.image?.size.z !== 1 ? await column(pair.z) : undefined;
      const cells = { rows, t, x: await column(pair.x), y: await column(pair.y), z };
      all.push({ ...cells, unit: all[0]?.unit ?? (await unitOf(link, group, pair, cells)) });
    } else {
      throw new InputError(
        `No columns of table "${subject.table.name}" were found to hold positions, and ${groupName(group) || "its image"} has no mask here. Name them, as in link: { x: "X", y: "Y" }.`,
      );
    }
  }
  return all;
}
