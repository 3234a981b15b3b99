// Reads shapes from a table: a column of geometries, a row for each vertex, or a centre and a radius.

import { InputError } from "../common/errors.js";
import { RowsByCode } from "../common/rows-by-code.js";
import { breathe } from "../common/task.js";
import { listed } from "../common/words.js";
import type { PixelSource } from "../images/pixel-source.js";
import { addGeometry, parseGeometry } from "../rois/sets/geojson.js";
import { type AnyId, CIRCLE, OUTLINE, type ShapeSet, ShapeSetBuilder } from "../rois/sets/shape-set.js";
import type { Transform } from "../rois/shapes.js";
import { numbersIn } from "../tables/column-views.js";
import type { TableSnapshot } from "../tables/snapshot.js";
import { columnsLike } from "./options.js";
import { namedIdColumns, ownIdsIn, rowNumbersIn, uniqueIdColumn } from "./own-ids.js";
import { nearlyHighest, type Placement, placeCoordinates, planeFinder } from "./placement.js";
import { proposedPositions } from "./position-columns.js";
import { spreadOver } from "./samples.js";

/** Which columns of a table hold its shapes. What is left out is detected. */
export interface ShapeColumns {
  /** Holds each shape's id. With `null`, shapes are known by their row numbers. */
  id?: string | null;
  /** Holds each shape as GeoJSON or WKB. */
  geometry?: string;
  /** Holds the x of a vertex, or with `radius` of a circle's centre. */
  x?: string;
  /** Holds its y. */
  y?: string;
  /** Holds the plane, in a stack. */
  z?: string | null;
  /** Tells apart the outlines of one id, in a table of vertices. */
  part?: string | null;
  /** A column, or one radius for all. */
  radius?: string | number;
  /** Of the coordinates: the image's pixels, or micrometres. */
  unit?: "px" | "um";
}

export const SHAPE_COLUMNS = ["id", "geometry", "x", "y", "z", "part", "radius", "unit"] as const;

export interface TableShapes {
  shapes: ShapeSet;
  /** The first row of each shape. */
  rows: Uint32Array;
  idColumn: string | undefined;
  geometryColumn: string | undefined;
  /** Whether each shape has one row, which can then hold its measurements too. */
  rowPerShape: boolean;
  placement: Placement;
}

interface ShapesWanted {
  table: string;
  snapshot: TableSnapshot;
  rows: Uint32Array;
  columns: ShapeColumns;
  transform: Transform | undefined;
  image: Pick<PixelSource, "size" | "calibration">;
}

const ROWS_PER_YIELD = 2 ** 13;

export function geometryColumnOf({ headers }: TableSnapshot): string | undefined {
  return headers.find(
    ({ name, type }) => type === "string" && /^(geometry|geom|wkb|wkb_geometry)$/i.test(name),
  )?.name;
}

/** Whether a table has a row for each vertex, and so none for each shape's measurements. */
export function holdsVertices(snapshot: TableSnapshot, { geometry, x, radius }: ShapeColumns): boolean {
  const hasGeometry =
    geometry !== undefined ||
    (geometryColumnOf(snapshot) !== undefined && !snapshot.headers.some(({ name }) => name === x));
  return !hasGeometry && radius === undefined && columnsLike(snapshot, /^radius$/).length === 0;
}

/** The rows of each id, in the order in which the ids first come. */
function grouped(rows: Uint32Array, idAt: (row: number) => AnyId | undefined) {
  const groupOf = new Map<AnyId | undefined, number>();
  const groups = new Uint32Array(rows.reduce((most, row) => Math.max(most, row + 1), 0));
  let [last, group]: [unknown, number] = [Symbol(), 0];
  for (const row of rows) {
    const id = idAt(row);
    if (id !== last) group = groupOf.get(id) ?? groupOf.set(id, groupOf.size).size - 1;
    last = id;
    groups[row] = group;
  }
  return { ids: [...groupOf.keys()], byGroup: new RowsByCode(groups, groupOf.size, rows) };
}

async function geometriesIn({ snapshot, table }: ShapesWanted, column: string) {
  const texts = await snapshot.column(column);
  return (row: number) => {
    const geometry = parseGeometry(String(texts.get(row) ?? ""));
    if (geometry === undefined)
      throw new InputError(
        `Row ${row} of table "${table}" has no geometry in "${column}". Give GeoJSON, or WKB as bytes or in hexadecimal.`,
      );
    return geometry;
  };
}

export async function shapesInTable(wanted: ShapesWanted): Promise<TableShapes> {
  const { table, snapshot, rows, columns, transform, image } = wanted;
  const geometryColumn =
    columns.geometry ?? (columns.x === undefined ? geometryColumnOf(snapshot) : undefined);
  const [pair] =
    geometryColumn === undefined ? proposedPositions(snapshot, { x: columns.x, y: columns.y }) : [];
  const radius = columns.radius ?? columnsLike(snapshot, /^radius$/)[0];
  const hasVertices = pair !== undefined && radius === undefined;
  const zColumn = columns.z === undefined ? columnsLike(snapshot, /^zindex$/)[0] : (columns.z ?? undefined);
  const detected = async () =>
    hasVertices || zColumn ? namedIdColumns(snapshot)[0] : uniqueIdColumn(snapshot, rows);
  const idColumn = columns.id === undefined ? await detected() : (columns.id ?? undefined);
  if (geometryColumn === undefined && (!pair || (hasVertices && idColumn === undefined))) {
    throw new InputError(
      `Table "${table}" was not found to hold shapes. It needs a geometry column, or a row for each vertex as in ` +
        `{ path, id: "cell", x: "X", y: "Y" }, or circles as in { path, x: "X", y: "Y", radius: 5 }. Its columns are ${listed(
          snapshot.headers.map(({ name }) => name),
          20,
        )}.`,
    );
  }

  const numbers = async (name: string | null | undefined) =>
    typeof name === "string" ? numbersIn(snapshot, name) : undefined;
  const [xs, ys, zs] = [await numbers(pair?.x), await numbers(pair?.y), await numbers(zColumn)];
  const radii = typeof radius === "string" ? await numbers(radius) : undefined;
  const partColumn =
    columns.part === undefined ? columnsLike(snapshot, /^labelid$/)[0] : (columns.part ?? undefined);
  const partAt = hasVertices && partColumn !== undefined ? await ownIdsIn(snapshot, partColumn) : () => 0;
  const geometryAt = geometryColumn === undefined ? undefined : await geometriesIn(wanted, geometryColumn);
  const sample = spreadOver(rows, 400).map((row) => {
    if (!geometryAt) return [xs?.[row], ys?.[row]] as number[];
    return [(geometryAt(row) as { coordinates?: unknown[] } | null)?.coordinates ?? []].flat(5) as number[];
  });
  const highest = {
    x: nearlyHighest(sample.map(([x = Number.NaN]) => x)),
    y: nearlyHighest(sample.map(([, y = Number.NaN]) => y)),
  };
  const name = `The shapes of "${table}"`;
  // The centres of circles are positions in a table.
  const firstCentre = pair && !hasVertices ? 0 : 0.5;
  const placement = placeCoordinates(
    { name, unit: columns.unit ?? pair?.unit, transform, highest, firstCentre },
    image.size,
    image.calibration,
  );
  const planeOf = zs && planeFinder(image.size, image.calibration, "px");

  const [a, b, c, d, e, f] = placement.toImage;
  const builder = new ShapeSetBuilder();
  const corner = (x: number, y: number): void => builder.corner(a * x + b * y + c, d * x + e * y + f);
  const circle = (x: number, y: number, row: number, z: number | undefined): void => {
    const size = radii ? (radii[row] as number) : (radius as number);
    builder.path(CIRCLE, z);
    corner(x, y);
    builder.corner((size || 0) * Math.hypot(a, b), (size || 0) * Math.hypot(d, e));
  };
  const { ids, byGroup } = grouped(
    rows,
    idColumn === undefined ? (rowNumbersIn(snapshot) ?? ((row) => row)) : await ownIdsIn(snapshot, idColumn),
  );
  const firstRows: number[] = [];
  for (const [group, id] of ids.entries()) {
    if (group % ROWS_PER_YIELD === 0) await breathe();
    if (id === undefined) continue;
    let own = byGroup.of(group);
    firstRows.push(own[0] as number);
    builder.shape(id);
    // On an image of one plane, a shape of several is shown by its middle one.
    const middle =
      zs && !planeOf ? Float64Array.from(own, (row) => zs[row] as number).sort()[own.length >> 1] : undefined;
    if (middle !== undefined) own = own.filter((row) => zs?.[row] === middle);
    let before: [part: unknown, z: unknown] | undefined;
    for (const row of own) {
      const z = planeOf?.(zs?.[row] as number);
      const [x, y] = [xs?.[row] as number, ys?.[row] as number];
      if (geometryAt) {
        const point =
          radius === undefined
            ? undefined
            : (at: number[]) => circle(at[0] as number, at[1] as number, row, z);
        addGeometry(geometryAt(row), (kind) => builder.path(kind, z), corner, point);
      } else if (!Number.isFinite(x + y)) continue;
      else if (!hasVertices) circle(x, y, row, z);
      else {
        const part = partAt(row);
        if (!before || before[0] !== part || before[1] !== z) builder.path(OUTLINE, z);
        before = [part, z];
        corner(x, y);
      }
    }
  }
  const rowPerShape = firstRows.length === rows.length;
  if (hasVertices && rowPerShape && rows.length > 0)
    throw new InputError(
      `Each id in "${idColumn}" of table "${table}" has one row, so those are no outlines. Show them as points, or as circles with { path, radius: 5 }.`,
    );
  return {
    shapes: builder.finish(),
    rows: Uint32Array.from(firstRows),
    idColumn,
    geometryColumn,
    rowPerShape,
    placement,
  };
}
