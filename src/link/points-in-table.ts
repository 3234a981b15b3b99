import type { Image } from "../catalog/image.js";
import { InputError } from "../common/errors.js";
import { counted, listed } from "../common/words.js";
import type { PixelSource } from "../images/pixel-source.js";
import type { AnyId } from "../rois/sets/shape-set.js";
import type { Transform } from "../rois/shapes.js";
import { numbersIn } from "../tables/column-views.js";
import { ownIdsIn, rowNumbersIn, uniqueIdColumn } from "./own-ids.js";
import { nearlyHighest, placeCoordinates, planeFinder } from "./placement.js";
import { spreadOver } from "./samples.js";
import { directRows, type SceneRows } from "./scene-rows.js";
import type { TableLink } from "./table-link.js";

/** The rows of one image and timepoint that have a position. */
export interface TablePoints {
  scene: SceneRows;
  rows: Uint32Array;
  toImage: Transform;
  /** In the image's pixels, with the corner of the first at 0. */
  x(row: number): number;
  y(row: number): number;
  /** Absent where they lie on every plane. */
  plane: ((row: number) => number) | undefined;
  /** Absent where they are known by their row numbers. */
  idAt: ((row: number) => AnyId | undefined) | undefined;
}

export async function pointsInTable(
  link: TableLink,
  {
    image,
    pixels,
    t,
    transform,
  }: { image: Image; pixels: PixelSource; t: number; transform: Transform | undefined },
): Promise<TablePoints> {
  const {
    snapshot,
    positions: [pair],
    subject: { table, options },
  } = link;
  if (!pair) {
    throw new InputError(
      `No columns of table "${table.name}" were found to hold positions. Name them, as in link: { x: "X", y: "Y" }. ` +
        `Its columns are ${listed(
          snapshot.headers.map(({ name }) => name),
          20,
        )}.`,
    );
  }
  const placed = await link.places.rowsAt(image, undefined, t);
  const [xs, ys] = [await numbersIn(snapshot, pair.x), await numbersIn(snapshot, pair.y)];
  const isKnown = (row: number): boolean => Number.isFinite((xs[row] as number) + (ys[row] as number));
  const rows = placed.rows.every(isKnown) ? placed.rows : placed.rows.filter(isKnown);
  const sample = spreadOver(rows, 1000);
  const highest = {
    x: nearlyHighest(sample.map((row) => xs[row] as number)),
    y: nearlyHighest(sample.map((row) => ys[row] as number)),
  };
  const name = `The positions in "${pair.x}" and "${pair.y}"`;
  const { size, calibration } = pixels;
  const { toImage, unit, guess } = placeCoordinates(
    { name, unit: pair.unit, transform, highest, firstCentre: 0 },
    size,
    calibration,
  );
  const [a, b, c, d, e, f] = toImage;
  const x = (row: number): number => a * (xs[row] as number) + b * (ys[row] as number) + c;
  const y = (row: number): number => d * (xs[row] as number) + e * (ys[row] as number) + f;
  const planeOf = planeFinder(size, calibration, unit);
  const zs = planeOf && pair.z !== undefined ? await numbersIn(snapshot, pair.z) : undefined;

  const idColumn =
    options.object === undefined ? await uniqueIdColumn(snapshot, rows) : (options.object ?? undefined);
  const key = {
    ...(idColumn !== undefined && { object: idColumn }),
    x: pair.x,
    y: pair.y,
    ...(zs && { z: pair.z }),
    ...(unit && { unit }),
  };
  const scene = directRows(link, placed, key, () => undefined, [`${name} are the points.`]);
  const outside = sample.filter(
    (row) => !(x(row) >= 0 && x(row) <= size.x && y(row) >= 0 && y(row) <= size.y),
  ).length;
  if (guess) scene.warnings.push(guess);
  if (outside > sample.length / 2 && !link.subject.checked && !pixels.blank) {
    scene.warnings.push(
      `${name} lie outside the image in ${outside} of ${counted(sample.length, "row")} checked. Say which they are with link: { x, y, unit }.`,
    );
  }
  const idAt = idColumn === undefined ? rowNumbersIn(snapshot) : await ownIdsIn(snapshot, idColumn);
  return { scene, rows, toImage, x, y, plane: zs && planeOf && ((row) => planeOf(zs[row] as number)), idAt };
}
